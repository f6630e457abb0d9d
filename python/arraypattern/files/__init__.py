"""Reading and writing files; what they mean is decided elsewhere."""
