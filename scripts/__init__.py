"""Tools for those who work on Vigie. They are not installed with it."""
