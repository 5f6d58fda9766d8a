"""The one copy of everything that the window shows (`lab.Lab`), and the edits that change it."""
