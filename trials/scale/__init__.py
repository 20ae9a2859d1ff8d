"""How the cost of compiling grows with the input."""
