"""Plan the jobs, run them, and write the site safely."""
