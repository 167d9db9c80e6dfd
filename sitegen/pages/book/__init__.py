"""The text and tables of a method's book."""
