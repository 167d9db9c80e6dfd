"""Statistics that compare one adjustment with another."""
