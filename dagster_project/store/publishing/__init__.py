"""How the working database becomes the published file."""
