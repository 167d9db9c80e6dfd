"""The settings of a series and of a site, and the other inputs of a job."""
