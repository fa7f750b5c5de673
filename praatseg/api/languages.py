"""The languages whose spelling can be aligned."""

from praatseg.phonetics.languages import LANGUAGES

__all__ = ["LANGUAGES"]
