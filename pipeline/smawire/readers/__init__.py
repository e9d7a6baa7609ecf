"""Read one file as channels and a clock, in two steps: guess its `Layout`, then read by it.

Start at read.py, which lists the formats and says what each must provide. Nothing in this folder
knows about studies.
"""
