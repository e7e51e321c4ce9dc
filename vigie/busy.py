"""A request never waits long for a lock. It gets a 503, and the sender tries again."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from audit import locks

from .views import refusal


class BusyMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with locks.patience(settings.LOCK_SECONDS):
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not locks.gave_up(error):
            return None
        message = _("Other work is holding this up. Nothing was saved. Try again in a moment.")
        response = refusal(request, 503, message, code="busy")
        response["Retry-After"] = "1"
        return response
