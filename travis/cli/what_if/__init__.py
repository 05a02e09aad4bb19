"""The commands that answer a manager: `scenarios`, `fewest` and `delays`."""
