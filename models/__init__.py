"""The one declaration of every table: grain, key, columns, units and descriptions.

`metadata` is public. The DDL, the comments, the schema checks and the data dictionary all come from it.
"""

import sqlalchemy as sa

from models import (  # noqa: F401 (importing declares the tables)
    bonds,
    curves,
    debt,
    frns,
    futures,
    internal,
    liquidity,
    market,
    meta,
    on_the_run,
    overview,
    portfolios,
    raw,
    regressions,
    replications,
    returns,
    richness,
    term_premia,
    tips,
)
from models.vocabulary import metadata

__all__ = ["metadata"]

# The module that declares a table is its subject, which also names its SQL folder, assets and Dagster group.
for _module in [_own for _own in vars().values() if getattr(_own, "__name__", "").startswith("models.")]:
    for _declared in vars(_module).values():
        for _table in _declared.values() if isinstance(_declared, dict) else [_declared]:
            if isinstance(_table, sa.Table):
                _table.info["subject"] = _module.__name__.removeprefix("models.")
