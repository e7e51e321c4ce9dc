import pytest

from dispatch.actions import cases, triage
from dispatch.room import board


@pytest.fixture
def decided(taker):
    def open_at(level, **place):
        case = cases.open_case(taker, place)
        triage.decide(taker, case, level)
        case.refresh_from_db()
        return case

    return open_at


@pytest.fixture
def rows(centre):
    """The board's rows by case, in its order."""
    return lambda: {row.case: row for row in board.board(centre.pk)["rows"]}
