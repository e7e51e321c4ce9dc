"""PostgreSQL and Redis run from their binaries, for the demo and the tests."""
