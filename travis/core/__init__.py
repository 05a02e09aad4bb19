"""What every layer needs: errors, exact numbers, options and safe files."""
