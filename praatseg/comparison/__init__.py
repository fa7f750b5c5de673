"""Several methods against a user's own labels: running them, and the archive of their results."""
