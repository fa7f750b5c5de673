"""Finds and reads what the aligner is given: text files, tiers, tables and dictionaries."""
