"""The command line. Each command has `add_arguments` and `run`, and imports what it needs late."""
