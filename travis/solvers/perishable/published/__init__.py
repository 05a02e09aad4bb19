"""The methods of Viergutz and Knust, with their published timings. They learn no new rules."""
