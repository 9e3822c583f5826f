"""Proves that a test bites: it must fail once a column that it holds has the wrong sign or scale."""

from functools import wraps

import pytest
import sqlalchemy as sa

FALSIFICATIONS = {"of the wrong sign": -1, "one percent too large": 1.01}
PROVED = set()


def numeric_columns(table):
    return [column.name for column in table.columns if isinstance(column.type, sa.Double | sa.Integer)]


class _Replay:
    """Stands in for `Tables`, and gives the same answers again with one column changed."""

    def __init__(self, answers, table, column, factor):
        self.answers = [
            (own, rows.assign(**{column: rows[column] * factor}) if own is table else rows)
            for own, rows in answers
        ]
        self._left = iter(self.answers)

    def give(self, *arguments, **keywords):
        pass

    def read(self, *arguments, **keywords):
        return next(self._left)[1].copy()

    give_curve, compute, build, gaps = give, read, read, read


def proves(table, columns=None):
    """For a test of the `tables` fixture. It holds these columns, or else all numeric ones of the table."""
    names = columns.split() if columns else numeric_columns(table)
    PROVED.update((table.fullname, name) for name in names)

    def prove(test):
        @wraps(test)
        def run(*, tables, **fixtures):
            test(tables=tables, **fixtures)
            if isinstance(tables, _Replay):  # by another `proves` on the same test
                return
            answers = tables.answers
            test(tables=_Replay(answers, table, names[0], 1), **fixtures)  # so that only a fault can fail it
            for name in names:
                for fault, factor in FALSIFICATIONS.items():
                    try:
                        test(tables=_Replay(answers, table, name, factor), **fixtures)
                    except (AssertionError, LookupError, ValueError):
                        continue
                    pytest.fail(f"the test still passes with {table.fullname}.{name} {fault}")

        return run

    return prove
