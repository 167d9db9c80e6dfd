"""Pages of text and figures, as a PDF file."""
