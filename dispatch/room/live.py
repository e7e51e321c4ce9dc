import hashlib

from django.http import HttpRequest, HttpResponse
from django.utils import timezone


def fragment(request: HttpRequest, html: str) -> HttpResponse:
    """A part of a page that polls for it: an empty 204 while the page has this version."""
    version = hashlib.blake2b(html.encode(), digest_size=12).hexdigest()
    same = request.GET.get("version") == version
    response = HttpResponse(status=204) if same else HttpResponse(html)
    response["X-Version"] = version
    # Waiting times are counted on this clock, since a workstation's may be wrong.
    response["X-Now"] = timezone.now().isoformat(timespec="milliseconds")
    return response
