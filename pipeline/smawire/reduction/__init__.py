"""Steady steps to emissivity, h, Nu and Ra, with corrections and uncertainty."""
