from tests.reviews.calls import time  # noqa: F401
