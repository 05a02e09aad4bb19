"""The methods of thesis chapters 2 and 3, for a fixed customer order."""
