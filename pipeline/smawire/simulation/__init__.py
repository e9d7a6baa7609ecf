"""A simulated rig with a known truth, which makes the sample's logs and the dry run of `record`."""
