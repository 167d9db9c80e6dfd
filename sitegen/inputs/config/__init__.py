"""sitegen.toml and the command line, to Settings."""
