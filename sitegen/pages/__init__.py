"""Plain view records for the templates."""
