"""The web server, leaving the timers to the pass that a test runs."""

from django.core.signals import request_started

from vigie.wsgi import application

from vigie import stand_in  # isort: skip

__all__ = ["application"]
request_started.disconnect(stand_in.start)
