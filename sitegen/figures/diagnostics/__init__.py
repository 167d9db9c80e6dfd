"""The figures of a book's Diagnostics part."""
