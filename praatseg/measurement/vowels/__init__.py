"""Formants with a ceiling chosen for each vowel, and what a vowel study needs beside them."""
