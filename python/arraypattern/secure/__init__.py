"""Per-symbol secure modulation (Zhang 2019, chapter 7), and the means to test it."""
