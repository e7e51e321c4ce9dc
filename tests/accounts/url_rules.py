from tests.audiences import ADMIN, PUBLIC, STAFF

USER = {"object_id": lambda case: case.opened_by_id}
CENTRE = {"object_id": lambda case: case.centre_id}

RULES = {
    "sign-in-code": ({}, {"get": PUBLIC, "post": PUBLIC}),
    # They exist only once a provider is set: see test_oidc.py.
    "oidc": ({}, {"get": set()}),
    "oidc-return": ({}, {"get": set()}),
    "session": ({}, {"get": STAFF, "post": STAFF}),
    "account": ({}, {"get": STAFF, "post": STAFF}),
    "add-second-factor": ({}, {"get": STAFF}),
    "staff-member": ({"pk": USER["object_id"]}, {"get": ADMIN, "post": (ADMIN, {"reset": ""})}),
    "sign-in-log": ({}, {"get": ADMIN | {"supervisor", "medical_director"}}),
    "admin:accounts_user_changelist": ({}, {"get": ADMIN}),
    "admin:accounts_user_add": ({}, {"get": ADMIN, "post": ADMIN}),
    "admin:accounts_user_change": (USER, {"get": ADMIN, "post": ADMIN}),
    "admin:accounts_user_history": (USER, {"get": ADMIN}),
    "admin:accounts_user_delete": (USER, {"get": set(), "post": set()}),
    "admin:accounts_centre_changelist": ({}, {"get": ADMIN}),
    "admin:accounts_centre_add": ({}, {"get": set(), "post": set()}),
    "admin:accounts_centre_change": (CENTRE, {"get": ADMIN, "post": ADMIN}),
    "admin:accounts_centre_history": (CENTRE, {"get": ADMIN}),
    "admin:accounts_centre_delete": (CENTRE, {"get": set(), "post": set()}),
}
