"""The figures of a method's book."""
