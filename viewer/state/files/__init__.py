"""The file behind the scene: opening, saving, watching, autosaving and exporting."""
