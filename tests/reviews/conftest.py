from .calls import time  # noqa: F401
