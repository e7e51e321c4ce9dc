"""Serve scripts and styles as whole sets, each under /static/VERSION/.

The version is a hash of the set. Modules import each other by relative paths, so a page gets all
its files from the set that its HTML named, whichever machine answers.
"""

import hashlib
import io
import mimetypes
import re
from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.db import DatabaseError
from django.http import HttpRequest, HttpResponse

from vigie.models import StaticSet

SETS_KEPT = 10
_PATH = re.compile(r"/static/([0-9a-f]{12})/(.+)")
# What libraries ship for pages of their own, and the parts of Leaflet that no page loads.
_LEFT_OUT = re.compile(
    r"admin/|rest_framework/|drf_spectacular_sidecar/|leaflet/(?!leaflet\.(js|css)$|images/)"
)


@cache
def files() -> dict[str, bytes]:
    """Read once, so that they stay those of the code that is running."""
    found: dict[str, bytes] = {}
    for finder in finders.get_finders():
        for name, storage in finder.list([".*", "*~"]):
            if not _LEFT_OUT.match(name):
                found.setdefault(name, Path(storage.path(name)).read_bytes())
    return found


@cache
def version() -> str:
    digest = hashlib.sha256()
    for name, content in sorted(files().items()):
        digest.update(f"{name} {len(content)} ".encode() + content)
    return digest.hexdigest()[:12]


def share() -> None:
    """Put this release's set in the database, before any page can name it."""
    if StaticSet.objects.filter(version=version()).exists():
        return
    packed = io.BytesIO()
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for name, content in files().items():
            archive.writestr(name, content)
    ours = StaticSet(version=version(), archive=packed.getvalue())
    StaticSet.objects.bulk_create([ours], ignore_conflicts=True)
    newest = StaticSet.objects.order_by("-stored_at").values("version")[:SETS_KEPT]
    StaticSet.objects.exclude(version__in=newest).delete()


@lru_cache(maxsize=2)
def _shared(wanted: str) -> dict[str, bytes]:
    with ZipFile(io.BytesIO(StaticSet.objects.get(version=wanted).archive)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


class Storage(StaticFilesStorage):
    def url(self, name: Any) -> str:
        # In `make dev`, an edited file must show with no restart.
        is_in_set = not settings.DEBUG and name in files()
        return super().url(f"{version()}/{name}" if is_in_set else name)


def static_sets_middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    def middleware(request: HttpRequest) -> HttpResponse:
        asked = _PATH.fullmatch(request.path)
        if asked and request.method in ("GET", "HEAD"):
            return _serve(*asked.groups())
        return get_response(request)

    return middleware


def _serve(wanted: str, name: str) -> HttpResponse:
    try:
        content = (files() if wanted == version() else _shared(wanted))[name]
    except (KeyError, StaticSet.DoesNotExist):
        return HttpResponse(status=404, headers={"Cache-Control": "no-store"})
    except DatabaseError:
        return HttpResponse(status=503, headers={"Cache-Control": "no-store"})
    kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
    headers = {
        "Content-Type": f"{kind}; charset=utf-8" if kind.startswith("text/") else kind,
        "Content-Length": len(content),
        "Cache-Control": "public, max-age=31536000, immutable",
    }
    return HttpResponse(content, headers=headers)
