"""What columns mean, and which process an event is or why it is skipped. No format is known."""
