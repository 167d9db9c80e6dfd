"""Records and plot elements that the figures of several pages share."""
