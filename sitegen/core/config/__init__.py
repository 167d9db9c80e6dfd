"""The settings of a series and of a site, and all else that a job is given."""
