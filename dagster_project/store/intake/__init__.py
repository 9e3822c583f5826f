"""How a run takes files into the archive, and their rows into the raw tables."""
