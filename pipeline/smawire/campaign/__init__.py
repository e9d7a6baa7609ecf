"""Which files are runs, under which conditions, and which channel is what."""
