"""Each public source's layouts and requests."""
