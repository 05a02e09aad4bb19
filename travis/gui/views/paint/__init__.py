"""The one painter of scenes, for the screen and for figures alike."""
