"""What became of each patient, and the hospitals that receive them."""
