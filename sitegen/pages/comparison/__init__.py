"""A series' comparison of its methods."""
