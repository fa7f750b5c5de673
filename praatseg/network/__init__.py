"""The shipped network: its inputs, its outputs, and how it is run."""
