"""Decisions set against outcomes. docs/triage-figures.md defines each figure."""
