import gc
import os

from django.core.signals import request_started
from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from django.utils.module_loading import import_string

from places import memory

from . import startup

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "vigie.settings")
startup.begin("web server")
application = get_wsgi_application()
request_started.connect(import_string("vigie.stand_in.start"))
# Loaded before the server forks and then left alone by the collector, the code is shared by its
# processes, and no request waits for a sweep through it.
get_resolver().url_patterns  # noqa: B018
gc.freeze()
gc.set_threshold(10_000, 3, 3)
memory.share_between_threads()
