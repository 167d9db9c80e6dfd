"""From the blocks of a spec to settings."""
