"""A day that has begun, in the window: the Now pane, the events and the replan."""
