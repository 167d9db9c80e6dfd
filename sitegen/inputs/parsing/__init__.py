"""The meaning of cells: dates, numbers and headings."""
