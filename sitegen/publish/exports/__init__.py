"""The files for other programs: CSV and JSON."""
