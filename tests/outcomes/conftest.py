import pytest

from tests.reviews.calls import decided

NAME = {"given_name": "Odile", "family_name": "Sarrevaux"}


@pytest.fixture
def case(clock, taker):
    """At level 7, a tenth of a degree north of the hospital."""
    place = {"complaint": "Her neighbour Mr Zed called", "latitude": 50.1, "longitude": 4.01}
    case = decided(taker, "7", place=place, patient=NAME, call={"caller_name": "Zed"})
    case.refresh_from_db()
    return case


@pytest.fixture
def ward(client, staff):
    client.force_login(staff("hospital"))
    return client
