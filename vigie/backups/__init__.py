"""One file that holds the database, with its documents, and the seal folder."""
