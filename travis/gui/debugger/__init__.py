"""Running solvers from the window, and stepping through their runs.

`control` decides what happens, free of Qt; `event_loop` lends it timers and signals. `panel` and
`tabs` only display it, and `assembly` puts the parts together.
"""
