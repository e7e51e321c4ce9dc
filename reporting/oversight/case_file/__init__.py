"""A case for a court or a patient: a ZIP archive that can be checked with a public key alone."""
