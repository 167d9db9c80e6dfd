"""release.xlsx: the series that an office publishes, and their quality."""
