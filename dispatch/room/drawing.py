"""The board as HTML, from which a page is sent only the rows that it lacks.

Nothing is kept about a page, so any process on any machine can answer it. The page says when its
board was read. A row that this process had drawn by then is sent as a stub, with its digest. The
page checks each stub against the row that it has, and asks for the whole board if one differs.
"""

from dataclasses import dataclass
from typing import NamedTuple

from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import get_language

from . import pace
from .board import board
from .live import SHARED_SECONDS, digest_of, versioned

# Where the template leaves room for the rows of a group. No stored text can hold it.
ROWS = "\0"
# A page's board may be so much newer than this process's. Beyond that, a clock was put back.
AHEAD_MILLISECONDS = 3000
# The snapshot differs once any transaction has ended. All machines share the database's clock.
_MOMENT = "SELECT pg_current_snapshot()::text, (extract(epoch FROM clock_timestamp()) * 1000)::int8"


class Piece(NamedTuple):
    """A row, or what stands between rows, which is its own stub."""

    html: bytes
    stub: bytes
    drawn_at: int = 0


@dataclass(frozen=True)
class Drawing:
    """A centre's board, as it stood at `read_at` milliseconds."""

    pieces: list[Piece]
    version: str
    read_at: int
    snapshot: str

    def is_outdated(self, age: float) -> bool:
        """For a page that says when its board was read. The clock alone may change a row too."""
        if age < pace.seconds_between_readings():
            return False
        return age >= SHARED_SECONDS or _moment()[0] != self.snapshot

    def answer(self, request: HttpRequest) -> HttpResponse:
        response = self._what_is_new(request)
        if pace.has_time_to_spare():
            response["X-Ask-Soon"] = "1"
        return response

    def _what_is_new(self, request: HttpRequest) -> HttpResponse:
        version, since = request.GET.get("version"), since_of(request)
        # Another process may have read the board later. A page never goes back in time.
        is_ahead = 0 < since - self.read_at < AHEAD_MILLISECONDS
        if version and (version == self.version or is_ahead):
            return versioned(HttpResponse(status=204), self.version)
        content = b"".join(p.stub if p.drawn_at <= since else p.html for p in self.pieces)
        response = versioned(HttpResponse(content), self.version)
        response["X-Since"] = self.read_at
        return response


def since_of(request: HttpRequest) -> int:
    """When the page's board was read. With none that can be understood, it is sent whole."""
    given = request.GET.get("since", "")
    return int(given) if given.isdecimal() and len(given) < 20 else 0


def _moment() -> tuple[str, int]:
    with connection.cursor() as cursor:
        cursor.execute(_MOMENT)
        snapshot, milliseconds = cursor.fetchone()
    return snapshot, milliseconds


# By centre and language, the rows of the last drawing, by their HTML.
_last_rows: dict[tuple[int, str | None], dict[str, Piece]] = {}


def draw_board(centre_id: int) -> Drawing:
    snapshot, read_at = _moment()
    context = board(centre_id)
    known = _last_rows.get((centre_id, get_language()), {})
    drawn = {
        row.html: known.get(row.html) or _row(row.case.reference, row.html, read_at)
        for row in context["rows"]
    }
    _last_rows[centre_id, get_language()] = drawn

    frame = render_to_string("room/board.html", context | {"room_for_rows": ROWS})
    first, *others = (Piece(text, text) for text in frame.encode().split(ROWS.encode()))
    pieces = [first]
    for (_key, _name, rows), following in zip(context["groups"], others, strict=True):
        pieces += [*(drawn[row.html] for row in rows), following]
    version = digest_of(b"".join(piece.stub for piece in pieces))
    return Drawing(pieces, version, read_at, snapshot)


def _row(reference: str, html: str, read_at: int) -> Piece:
    digest = digest_of(html.encode())
    marked = html.replace("<a ", f'<a data-digest="{digest}" ', 1)
    stub = f'<a data-key="{reference}" data-same="{digest}"></a>'
    return Piece(marked.encode(), stub.encode(), read_at)
