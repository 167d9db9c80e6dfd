"""The formats that statistical offices exchange, each read as a cube with a time dimension."""
