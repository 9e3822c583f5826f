"""The home folder: archive, working database, publishing and migrations."""
