"""How much debt there is, and when it is due."""
