"""The layouts of users' own files."""
