"""What the feeds say, at its current version."""
