"""What could be wrong with a result. Each check is one function that yields findings."""
