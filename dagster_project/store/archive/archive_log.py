"""The archive's log, which has a line for each arrival and each withdrawal."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from dagster_project.errors import TsydbError
from dagster_project.read_options import ReadOptions

Origin = Literal["load", "inbox", "download"]


class _Event(BaseModel):
    model_config = ConfigDict(extra="forbid")

    load_id: int
    at: dt.datetime


class Arrived(_Event):
    event: Literal["load"] = "load"
    name: str
    place: str
    sha256: str = Field(pattern="^[0-9a-f]{64}$")
    origin: Origin
    options: ReadOptions
    batch: int | None = None  # format 1 has none


class Withdrawn(_Event):
    event: Literal["withdraw"] = "withdraw"
    by_user: bool


Event = Arrived | Withdrawn
_EVENT = TypeAdapter[Event](Annotated[Event, Field(discriminator="event")])


def as_record(event: Event) -> dict[str, object]:
    return {"event": event.event, **event.model_dump(mode="json", exclude_defaults=True)}


def read_events(log: Path) -> Iterator[Event]:
    """No line is passed over, since a lost withdrawal would bring its file back."""
    for number, line in enumerate(log.read_bytes().splitlines() if log.exists() else (), 1):
        try:
            yield _EVENT.validate_json(line)
        except ValidationError as error:
            first = error.errors()[0]
            cause = ": ".join([*map(str, first["loc"][1:]), first["msg"]])
            raise TsydbError(
                f"line {number} of {log} is damaged ({cause}), so nothing was changed. Restore the file from "
                "a backup. If there is none, mend or delete that line"
            ) from error
