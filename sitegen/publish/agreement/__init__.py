"""How far the results of spec files lie from those of the user's own Census program."""
