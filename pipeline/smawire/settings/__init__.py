"""The validated settings of a study, and reading them from params.yaml."""
