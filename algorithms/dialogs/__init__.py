"""What the algorithms add to the dialogs of Processing. Only the desktop imports it."""
