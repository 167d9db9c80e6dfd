"""The command line.

Commands import their dependencies late, so that --help answers at once.
"""

from sitegen.cli.commands import main

__all__ = ["main"]
