"""The version of the program and of the files that it writes, and where it is installed."""

from pathlib import Path

__version__ = "0.2.0"

FORMAT = 1

PACKAGE = Path(__file__).parents[1]
