from reporting.replay.actions import start_replay
from tests.protocols.drafting import staff_of
from tests.protocols.url_rules import (
    AMENDMENT,
    API_DRAFT,
    DIRECTOR,
    EDITORS,
    REASON,
    drafted,
    in_review,
)


def replayed(case):
    return start_replay(staff_of(case.centre, "protocol_editor"), drafted(case).amendment).pk


RULES = {
    "admin:amendment-review": (AMENDMENT, {"get": EDITORS, "post": (DIRECTOR, {"send_back": ""})}),
    "admin:amendment-replay": (AMENDMENT, {"get": EDITORS, "post": EDITORS}),
    "api:draft-publish": ({"id": in_review}, {"post": (DIRECTOR, REASON)}),
    "api:draft-replays": (API_DRAFT, {"post": EDITORS}),
    "api:replay": ({"id": replayed}, {"get": EDITORS}),
}
