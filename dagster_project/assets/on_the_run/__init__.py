"""The newest issues, and their premium."""
