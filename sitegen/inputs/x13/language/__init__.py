"""The spec language: its syntax, its arguments, and the files that they name."""
