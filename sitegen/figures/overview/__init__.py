"""The figures of a series' overview."""
