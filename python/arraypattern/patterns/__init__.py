"""Analysis of a pattern: where its lobes are, its figures, and whether it meets a goal."""
