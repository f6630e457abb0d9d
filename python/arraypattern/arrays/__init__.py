"""Antenna arrays: geometry, element patterns, measured responses and tapers."""
