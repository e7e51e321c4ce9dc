"""Refuse at the door what no view could read."""

from collections.abc import Callable
from contextlib import suppress

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import Resolver404, resolve
from django.utils.translation import gettext as _

from .views import refusal

MAX_DISCARDED_MB = 64


def limits_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        length = request.META.get("CONTENT_LENGTH") or ""
        if length.isdecimal() and int(length[:20]) > limit:
            megabytes = _upload_megabytes(request)
            if int(length[:20]) > limit + megabytes * 2**20:
                _discard_body(request)
                if megabytes:
                    message = _("The file is larger than the limit of %(limit)s MB.")
                else:
                    message = _("The body of the request is larger than the limit of %(limit)s KB.")
                return refusal(request, 413, message % {"limit": megabytes or limit // 1024})
        # Django would take such a body for an empty one.
        if not length and "Transfer-Encoding" in request.headers:
            return refusal(request, 411, _("Send a Content-Length header with the body."))
        fields = {"URL": [request.path], **dict(request.GET.lists())}
        for name, values in fields.items():
            if any("\x00" in value for value in values):
                message = _("This holds a character that cannot be stored.")
                return refusal(request, 400, f"{name[:100]}: {message}")
        return get_response(request)

    return middleware


def _upload_megabytes(request: HttpRequest) -> int:
    """What a view marked with `protocols.uploads.accepts_uploads` takes from a signed-in user."""
    if request.content_type == "multipart/form-data" and request.user.is_authenticated:
        with suppress(Resolver404):
            return getattr(resolve(request.path_info).func, "upload_megabytes", 0)
    return 0


def _discard_body(request: HttpRequest) -> None:
    """Many clients read no answer until they have sent it all, and would only see a broken link."""
    with suppress(OSError):
        for _megabyte in range(MAX_DISCARDED_MB):
            if not request.read(2**20):
                break
