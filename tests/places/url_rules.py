from tests.audiences import ADMIN, STAFF

RULES = {
    "api:places": ({}, {"get": STAFF}),
    "api:travel-times": ({}, {"get": (STAFF, {"to": "50,4", "from": "50.1,4"})}),
    "place-suggestions": ({}, {"get": STAFF}),
    "place-nearest": ({}, {"get": (STAFF, {"latitude": 50, "longitude": 4})}),
    "map-tile": ({}, {"get": (STAFF, {"z": 10, "x": 523, "y": 347})}),
    "admin:map": ({}, {"get": ADMIN, "post": ADMIN}),
}
