"""Simulated signals."""
