"""Working-day calendars: from the `holidays` package and from [calendars.*] tables."""
