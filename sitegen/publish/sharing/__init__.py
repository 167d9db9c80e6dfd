"""Some series of a stored site, as one page that can be mailed."""
