from tests.audiences import ADMIN, STAFF

RULES = {
    "protocols": ({}, {"get": STAFF}),
    "protocol": ({"number": "011"}, {"get": STAFF}),
    "card": ({"key": "cpr"}, {"get": STAFF}),
    "protocol-review": ({}, {"get": ADMIN | {"supervisor", "protocol_editor", "medical_director"}}),
    "api:rulebook": ({}, {"get": STAFF}),
    "api:protocols": ({}, {"get": STAFF}),
    "api:protocol": ({"number": "011"}, {"get": STAFF}),
}
