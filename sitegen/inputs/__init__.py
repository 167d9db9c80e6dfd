"""Users' files and configuration, to Series and Settings."""
