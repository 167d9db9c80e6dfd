"""One adjustment against another."""
