"""A fake rig with a known truth."""
