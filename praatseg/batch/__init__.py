"""Runs a command over many sounds: what to redo, where to write, and in how many processes."""
