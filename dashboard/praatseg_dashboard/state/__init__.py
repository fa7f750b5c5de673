"""What the dashboard knows and does, apart from drawing it: the store, the workspace and their tasks."""
