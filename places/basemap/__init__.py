"""The base map: read once from OpenStreetMap extracts, then cut into vector tiles on demand."""
