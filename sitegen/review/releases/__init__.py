"""One series from release to release: its frozen choices and its revisions."""
