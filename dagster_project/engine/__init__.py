"""How any table is built: its declaration, outdated days, chunks, the cluster and the checks."""
