"""`make dev`: the demo with Django's error pages, and templates and static files never cached."""

from .settings import *  # noqa: F403
from .settings import LOGGING as _LOGGING
from .settings import TEMPLATES as _TEMPLATES

DEBUG = True
_LOADERS = ["django.template.loaders.app_directories.Loader"]
TEMPLATES = [
    engine | {"APP_DIRS": False, "OPTIONS": engine["OPTIONS"] | {"loaders": _LOADERS}}
    for engine in _TEMPLATES
]
# The data is invented, so a log may quote an exception in full.
LOGGING = _LOGGING | {"formatters": {"discreet": {"format": "%(levelname)s %(message)s"}}}
