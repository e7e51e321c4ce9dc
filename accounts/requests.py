"""The signed-in person behind a request, and their centre's language and time zone."""

from collections.abc import Callable

from django.conf import settings
from django.contrib.auth import logout
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils import timezone, translation
from django.utils.cache import add_never_cache_headers

from . import emergency
from .models import Centre, User


def actor(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def speak_as(request: HttpRequest, centre: Centre) -> None:
    if settings.LANGUAGE_COOKIE_NAME not in request.COOKIES:
        translation.activate(centre.language)


def centre_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        if isinstance(request.user, User) and request.user.is_partner:
            logout(request)
        centre = request.user.centre if isinstance(request.user, User) else None
        if centre:
            speak_as(request, centre)
        with timezone.override(centre.zone if centre else None), emergency.of_centre(centre):
            response = get_response(request)
        # Patient data must not stay in the cache of a shared workstation.
        add_never_cache_headers(response)
        return response

    return middleware
