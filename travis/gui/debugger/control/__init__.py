"""What the debugger does, free of Qt. `driver` takes the user's commands; begin with `states`."""
