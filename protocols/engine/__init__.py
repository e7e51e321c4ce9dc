"""The triage engine: plain functions over immutable values, with no Django and no database."""
