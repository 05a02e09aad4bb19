"""The main window: its layout, its menus, and the work behind the File and Edit menus."""
