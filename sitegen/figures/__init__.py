"""The figures, and the code that draws them. Nothing here computes a statistic."""
