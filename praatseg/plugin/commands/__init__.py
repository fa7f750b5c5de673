"""The Python end of each Praat command. It reads a `Request`, calls the library, and yields lines."""
