from datetime import UTC, datetime, timedelta

import pytest

from dispatch.case_cache import CaseCache, good_until
from dispatch.models import Case

NOW = datetime(2026, 7, 1, 10, tzinfo=UTC)
SECOND = timedelta(seconds=1)


@pytest.mark.parametrize(
    ("heads", "seconds", "expected"),
    [
        pytest.param({1: "a"}, 9, {1: "row"}, id="unchanged"),
        pytest.param({1: "b"}, 1, {}, id="new event"),
        pytest.param({}, 1, {}, id="closed"),
        pytest.param({1: "a"}, 10, {}, id="time is up"),
        pytest.param({1: "a"}, -1, {}, id="clock went back"),
    ],
)
def test_a_value_holds_until_its_case_or_the_time_changes(heads, seconds, expected):
    cache = CaseCache()
    cache.keep(1, "a", NOW, NOW + 10 * SECOND, "row")
    assert cache.current(heads, NOW + seconds * SECOND) == expected
    assert cache.current({1: "a"}, NOW) == expected


def test_a_value_lapses_at_the_next_deadline_and_within_a_minute():
    moments = [None, NOW - SECOND, NOW, NOW + 7 * SECOND, NOW + 5 * SECOND]
    assert good_until(Case(pk=1), NOW, moments) == NOW + 5 * SECOND
    lapses = {good_until(Case(pk=pk), NOW, []) for pk in range(200)}
    assert len(lapses) > 10
    assert NOW < min(lapses) < max(lapses) < NOW + 60 * SECOND
