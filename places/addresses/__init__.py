"""Read address registers, and find an address while a call-taker types it."""
