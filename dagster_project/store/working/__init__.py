"""The private database in which tables are built."""
