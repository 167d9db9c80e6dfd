"""What JDemetra+ saves in a workspace, read as it stands."""
