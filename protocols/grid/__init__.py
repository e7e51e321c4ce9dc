"""Import an MPDS grid: `reading` reads it, `drafting` makes protocols, `changes` compares."""
