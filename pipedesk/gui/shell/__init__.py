"""What features are given and plug into: actions, menus, toolbars and panels."""
