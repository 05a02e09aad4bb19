"""Tables of travel times or distances."""
