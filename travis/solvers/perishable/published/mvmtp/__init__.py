"""A fleet that drives several tours each, with interleaved production."""
