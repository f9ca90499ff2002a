"""Running a search: limits, progress, and executors."""
