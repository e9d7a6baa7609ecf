"""Steady state, radiation, reduction, fit, comparison and uncertainty: frames in, frames out."""
