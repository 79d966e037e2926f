"""A rover and its base, cleaned together."""
