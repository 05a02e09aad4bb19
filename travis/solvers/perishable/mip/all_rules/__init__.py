"""The programme for `mvmtp` with products, lines and shifts, under all three objectives."""
