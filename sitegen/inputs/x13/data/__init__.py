"""The formats of the data that a spec gives or names."""
