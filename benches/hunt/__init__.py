"""Hunts for cliffs: jobs whose plan is worse than that of a simpler job. See docs/repeating.md."""
