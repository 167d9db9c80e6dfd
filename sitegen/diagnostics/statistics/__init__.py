"""The tests and measures of an adjustment that need no refit, for any method."""
