"""Read sitegen.toml and the command line into Settings."""
