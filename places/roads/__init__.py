"""Roads and named places from OpenStreetMap extracts, and travel times along those roads."""
