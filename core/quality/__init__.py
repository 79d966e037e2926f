"""How good the observations of a file are."""
