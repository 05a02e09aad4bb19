"""Driving a search from another thread, for the command line, the debugger and live mode."""
