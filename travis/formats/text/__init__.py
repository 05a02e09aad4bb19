"""The reading layer under every format: bytes to text, and numbers, units and times in words."""
