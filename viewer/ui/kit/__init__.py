"""The widgets, fonts and style that every panel is built from."""
