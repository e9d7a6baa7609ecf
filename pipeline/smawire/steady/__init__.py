"""Each run's steps of current, which of them are steady, and their averages."""
