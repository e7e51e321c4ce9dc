import os

from django.core.exceptions import ImproperlyConfigured
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vigie.settings")
application = get_wsgi_application()

for name in ("VIGIE_SECRET_KEY", "DATABASE_URL"):
    if not os.environ.get(name):
        raise ImproperlyConfigured(f"Set {name} before starting the web server.")
