"""The figures that the five papers publish, a file a paper, and the rule by which ours are judged."""
