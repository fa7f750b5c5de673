"""The table of measurements. Each family of columns is one file in `families`."""
