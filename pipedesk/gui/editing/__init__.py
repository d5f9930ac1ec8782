"""The Edit and Draw menus, and their dialogs."""
