"""From view records and templates to HTML."""
