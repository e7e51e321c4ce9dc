"""Simulated calls, taken on the console and kept apart from the record of real cases."""
