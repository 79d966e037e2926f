"""What was observed, where and with what: resolved once, and checked against the data."""
