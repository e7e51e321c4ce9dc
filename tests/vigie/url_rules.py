from tests.audiences import ADMIN, PUBLIC, STAFF

RULES = {
    "home": ({}, {"get": STAFF}),
    "health": ({}, {"get": PUBLIC}),
    "sign-in": ({}, {"get": PUBLIC}),
    "sign-out": ({}, {"post": STAFF}),
    "language": ({}, {"post": PUBLIC}),
    "api:schema": ({}, {"get": PUBLIC}),
    "api:docs": ({}, {"get": PUBLIC}),
    "admin:index": ({}, {"get": ADMIN}),
    "admin:login": ({}, {"get": set()}),
    "admin:logout": ({}, {"post": ADMIN}),
    "admin:jsi18n": ({}, {"get": ADMIN}),
    "admin:app_list": ({"app_label": "accounts"}, {"get": ADMIN}),
}
