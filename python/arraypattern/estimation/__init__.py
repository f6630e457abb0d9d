"""What covariances tell: directions, channel errors and adaptive weights."""
