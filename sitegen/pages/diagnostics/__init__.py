"""The Diagnostics part of a book."""
