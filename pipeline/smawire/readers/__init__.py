"""One file's bytes as channels and a clock, in two steps: guess a `Layout`, then read by it.

Each format is listed in `FORMATS` in read.py, which says what a format provides.
Nothing here knows of studies.
"""
