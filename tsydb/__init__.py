"""Read a tsydb warehouse from Python.

    db = tsydb.connect()
    db.security("10y").price_from_yield(4.25)

The names in `__all__` are the public ones. docs/python.md has examples.
"""

from dagster_project.errors import SecurityNameError, TsydbError
from tsydb._database import Database, connect
from tsydb._security import Security

__all__ = ["Database", "Security", "SecurityNameError", "TsydbError", "connect"]
