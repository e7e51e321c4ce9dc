from tests.audiences import ADMIN, PUBLIC, STAFF
from tests.protocols.url_rules import EDITORS

RULES = {
    "home": ({}, {"get": STAFF}),
    "health": ({}, {"get": PUBLIC}),
    "manifest": ({}, {"get": PUBLIC}),
    "service-worker": ({}, {"get": PUBLIC}),
    "offline": ({}, {"get": PUBLIC}),
    "metrics": ({}, {"get": set()}),
    "sign-in": ({}, {"get": PUBLIC}),
    "sign-out": ({}, {"post": STAFF}),
    "language": ({}, {"post": PUBLIC}),
    "api:schema": ({}, {"get": PUBLIC}),
    "api:docs": ({}, {"get": PUBLIC}),
    "admin:index": ({}, {"get": EDITORS}),
    "admin:login": ({}, {"get": set()}),
    "admin:logout": ({}, {"post": EDITORS}),
    "admin:jsi18n": ({}, {"get": EDITORS}),
    "admin:app_list": ({"app_label": "accounts"}, {"get": ADMIN}),
}
