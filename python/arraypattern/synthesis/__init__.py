"""Weights from a goal."""
