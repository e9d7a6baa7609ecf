"""Finding each run's steps of current, deciding which of them are steady, and averaging them."""
