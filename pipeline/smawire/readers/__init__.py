"""One file's bytes as channels and a clock. Nothing here knows of studies."""
