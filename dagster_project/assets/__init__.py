"""A module or a package for each subject. An asset reads columns, calls `pricing` and returns columns."""
