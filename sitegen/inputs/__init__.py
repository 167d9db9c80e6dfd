"""Read users' data files and configuration into Series and Settings."""
