"""The items of a specification, translated into settings."""
