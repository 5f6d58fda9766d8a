"""The one copy of what is shown, and the edits that change it."""
