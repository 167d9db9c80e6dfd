"""Statistics of a Decomposition. Nothing here draws."""
