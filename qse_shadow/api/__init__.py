"""The public API: what the window, the commands and your own scripts call."""
