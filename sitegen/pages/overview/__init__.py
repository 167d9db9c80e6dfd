"""The overview page of a series."""
