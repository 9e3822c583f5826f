"""The market's time zone, and its date."""

import datetime as dt
from zoneinfo import ZoneInfo

NEW_YORK = ZoneInfo("America/New_York")


def today() -> dt.date:
    return dt.datetime.now(NEW_YORK).date()
