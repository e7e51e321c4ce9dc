"""The demo: plain HTTP on loopback, and a sign-in with no password."""

from vigie.settings import *  # noqa: F403
from vigie.settings import CELERY_BEAT_SCHEDULE, env
from vigie.settings import INSTALLED_APPS as _APPS

DEMO = True
INSTALLED_APPS = ["vigie.demo", *_APPS]
ROOT_URLCONF = "vigie.demo.urls"
ALLOWED_HOSTS = PUBLIC_HOSTS = ["127.0.0.1", "localhost"]
PASSWORD_HASHERS = ["vigie.demo.hashers.QuickHasher"]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = BEHIND_PROXY = False
SECURE_PROXY_SSL_HEADER = None
SECURE_HSTS_SECONDS = 0
if env.bool("VIGIE_DEMO_HISTORY", True):
    _HISTORY = {"task": "vigie.demo.tasks.add_history", "schedule": 2, "options": {"expires": 2}}
    CELERY_BEAT_SCHEDULE = {**CELERY_BEAT_SCHEDULE, "history": _HISTORY}
