"""Whole X-13 set-ups: metafiles, composites, and copies for the Census program to run."""
