"""Pages run only Vigie's own files. The policy needs no nonce, so it is one constant header."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; worker-src 'self'; form-action 'self'; base-uri 'none'; "
    "manifest-src 'self'; frame-ancestors 'none'"
)


def content_policy_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    policy = POLICY.replace("data:", f"data: {settings.TILE_ORIGIN}".strip())

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        # In `make dev`, these are Django's own pages, which carry their styles and scripts.
        if not (settings.DEBUG and response.status_code in (404, 500)):
            response["Content-Security-Policy"] = policy
        return response

    return middleware
