"""Modal dialogs. Each is a `context.Dialog`."""
