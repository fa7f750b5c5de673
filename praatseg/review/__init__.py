"""The rules of checking tiers by hand, for the dashboard and for Praat alike."""
