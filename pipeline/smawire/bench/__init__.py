"""At the bench: follow a growing log, and record the meter."""
