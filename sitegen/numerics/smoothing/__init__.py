"""Moving averages, running medians and loess."""
