"""The seasonal adjustment methods, one module or folder a family."""
