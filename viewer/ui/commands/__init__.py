"""What menus, buttons and keys set off."""
