"""The fields of the standard's messages that Vigie reads."""
