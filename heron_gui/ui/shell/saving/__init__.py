"""Opening, saving, the clipboard, and recovery after a crash."""
