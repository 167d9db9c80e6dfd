"""A series' overview."""
