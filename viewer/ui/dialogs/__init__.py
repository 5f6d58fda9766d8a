"""Modal dialogs. Each is a `context.Dialog`: it has a title and a width, and its `draw` is called on every frame."""
