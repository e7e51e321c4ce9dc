"""Read OpenStreetMap's opening hours."""

from datetime import datetime

from opening_hours import OpeningHours, ParserError, State  # type: ignore[attr-defined]


def is_open(hours: str, local: datetime) -> bool | None:
    """None where the hours are missing, cannot be read, or come with a condition."""
    try:
        read = OpeningHours(hours, auto_country=False, auto_timezone=False)
    except ParserError:
        return None
    state, condition = read.state(local.replace(tzinfo=None))
    return None if condition or state == State.UNKNOWN else state == State.OPEN
