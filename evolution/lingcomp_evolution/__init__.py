"""Search for better rule programs."""
