"""For a front end's start, before NumPy is imported."""

from praatseg.batch.workers import one_thread_each

__all__ = ["one_thread_each"]
