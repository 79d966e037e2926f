"""Getting the outputs of a run into files, and its layers onto the map."""
