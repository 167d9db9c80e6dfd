"""One series end to end: run its methods, and compare them."""
