"""A build: which series to make, their files, and the archive."""
