import pytest

from reporting.practice.actions import attempts


@pytest.fixture
def attempt(taker):
    """The heart attack that passes for indigestion: level 2, by a question that must be asked."""
    return attempts.start(taker, "indigestion")


@pytest.fixture
def page(client, staff):
    def signed_in_as(role, code="AAA"):
        client.force_login(staff(role, code))
        return client

    return signed_in_as
