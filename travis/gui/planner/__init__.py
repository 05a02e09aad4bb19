"""The window's parts for a planner's day. All but the menu are imported when first used."""
