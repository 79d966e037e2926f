"""The output layers: their fields, their features and their look."""
