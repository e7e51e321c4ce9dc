import pytest

from audit import access
from tests.audit.sealing import folder  # noqa: F401


@pytest.fixture(autouse=True)
def _forget_looks():
    """The entries of earlier tests were rolled back."""
    access.logged_in.cache_clear()


@pytest.fixture
def supervisor(staff, client):
    """Signed in on `client`."""
    client.force_login(staff("supervisor"))
    return staff("supervisor")
