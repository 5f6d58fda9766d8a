"""The actions that menus, buttons and keyboard shortcuts run."""
