"""The main window, its commands, menus and bars, file actions and recovery."""
