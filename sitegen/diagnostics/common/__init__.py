"""Forms of a Decomposition, and records, that many diagnostics share."""
