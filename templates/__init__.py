"""The jinja2 templates of a generated folder, laid out as that folder is."""
