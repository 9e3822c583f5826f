"""What a table is made from, and so which of its days are outdated."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import sqlalchemy as sa

from dagster_project.engine.batch import Batch
from dagster_project.engine.query_inputs import tables_read_by
from dagster_project.settings import Settings
from dagster_project.store.code_version import method_version
from dagster_project.store.working.change_log import ALL_TIME, Changes, Span, merged
from dagster_project.store.working.ddl import digest
from dagster_project.store.working.writing import Columns


class DaysAffected(NamedTuple):
    """How many days after, and before, a changed input day can feel the change."""

    after: int = 0
    before: int = 0

    def around(self, changed: Span) -> Span:
        return Span(
            max(changed.first_day - dt.timedelta(self.before), ALL_TIME.first_day),
            min(changed.last_day + dt.timedelta(self.after), ALL_TIME.last_day),
        )


SAME_DAY = DaysAffected()
SAME_YEAR = DaysAffected(before=365)  # for rows that sum up a year, and are dated by its first day
ONWARD = DaysAffected(after=(ALL_TIME.last_day - ALL_TIME.first_day).days)


@dataclass(frozen=True)
class Recipe:
    table: sa.Table
    compute: Callable[[Batch], Columns]
    inputs: Mapping[sa.Table, DaysAffected]
    settings: Sequence[str]
    all_days_at_once: bool
    until: dt.date = ALL_TIME.last_day

    @property
    def _used_settings(self) -> list[str]:
        """Any function of `pricing` may use the calendar, so every table depends on the closures."""
        return ["market_closures", *self.settings]

    def signature(self, settings: Settings) -> str:
        return digest(method_version(), [getattr(settings, name) for name in self._used_settings])

    def outdated_days(self, changes: Changes, settings: Settings) -> list[Span]:
        built_with, revision = changes.last_build(self.table.fullname)
        if built_with != self.signature(settings):
            return [ALL_TIME]
        affected = {source.fullname: days for source, days in self.inputs.items()}
        spans = (affected[name].around(span) for name, span in changes.since(revision) if name in affected)
        return merged(span for span in spans if span.first_day <= self.until)

    def refuse_undeclared(self, query: str) -> None:
        """A change to an input that is not declared would leave the table stale without a word."""
        if undeclared := tables_read_by(query) - {source.fullname for source in self.inputs}:
            raise ValueError(
                f"{self.table.fullname} reads {', '.join(sorted(undeclared))}, which is not among its inputs"
            )

    def own_settings(self, settings: Settings) -> Settings:
        """Those that it declares. To use any other is an AttributeError."""
        own = settings.model_copy()
        for name in set(Settings.model_fields) - set(self._used_settings):
            del vars(own)[name]
        return own


RECIPES: dict[sa.Table, Recipe] = {}
