"""Vigie: case management for emergency medical dispatch centres."""
