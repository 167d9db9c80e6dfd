"""The guide: the glossary, and how to read each plot."""
