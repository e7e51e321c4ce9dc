from tests.audiences import READERS, ROOM

CASE = {"reference": lambda case: case.reference}
NUMBERED = CASE | {"number": 1}

RULES = {
    "cases": ({}, {"get": READERS | {"crew"}}),
    "new-call": ({}, {"post": ROOM}),
    "case": (CASE, {"get": READERS, "post": (ROOM, {"form": "note", "note-text": "x"})}),
    "console": (CASE, {"get": ROOM}),
    "console-state": (CASE, {"get": ROOM}),
    "console-search": (CASE, {"get": ROOM}),
    "api:cases": ({}, {"get": READERS | {"crew"}, "post": ROOM}),
    "api:case": (CASE, {"get": READERS, "patch": ROOM}),
    "api:calls": (CASE, {"post": ROOM}),
    "api:call": (NUMBERED, {"patch": ROOM}),
    "api:patients": (CASE, {"post": ROOM}),
    "api:patient": (NUMBERED, {"patch": ROOM}),
    "api:notes": (CASE, {"get": READERS, "post": (ROOM, {"text": "x"})}),
    "api:answers": (CASE, {"get": READERS, "post": ROOM}),
    "api:decisions": (CASE, {"get": READERS, "post": (ROOM, {"level": "1"})}),
    "api:cards": (CASE, {"get": READERS, "post": (ROOM, {"card": "cpr"})}),
    "api:requalify": (CASE, {"post": (ROOM, {"protocols": ["011"], "reason": "x"})}),
    "api:close": (CASE, {"post": (ROOM, {"outcome": "advice"})}),
    "api:reopen": (CASE, {"post": (ROOM, {"reason": "x"})}),
    "api:timeline": (CASE, {"get": READERS}),
}
