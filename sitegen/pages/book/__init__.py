"""A method's book."""
