import os

from django.core.wsgi import get_wsgi_application

from . import startup

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vigie.settings")
startup.begin("web server")
application = get_wsgi_application()
