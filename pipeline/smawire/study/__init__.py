"""A study's folder: its files, its stages, and running them."""
