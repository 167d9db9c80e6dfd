"""The figures of a series' comparison."""
