"""From solutions to what a survey delivers: points, events and trajectories."""
