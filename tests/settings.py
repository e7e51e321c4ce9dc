from vigie.settings import *  # noqa: F403
from vigie.settings import database

SECRET_KEY = "for tests only"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# conftest.py points this at the server that it starts.
DATABASES = {"default": database("postgresql://127.0.0.1:1/vigie")}
WHITENOISE_AUTOREFRESH = True
SECURE_SSL_REDIRECT = False
