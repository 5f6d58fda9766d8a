"""The file behind the scene: opening, saving, reloading, autosaving and exporting."""
