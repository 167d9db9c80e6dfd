"""Table layouts: grids of cells to series."""
