"""The pages about all series: the index, the methods and the audit."""
