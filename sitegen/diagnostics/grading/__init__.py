"""From the diagnostics of an adjustment to its grade."""
