"""Bytes to tidy readings; names and the run sheet to conditions."""
