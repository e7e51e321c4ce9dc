from django.utils import timezone

from accounts.models import User
from reporting.exchange.actions import partners, sharing
from reporting.exchange.models import HeldMessage, Partner
from tests.audiences import ADMIN, READERS, ROOM

from .messages import THEM, US, unit_status, wrap


def partner(case):
    values = {"name": "SAMU", "hub_id": THEM, "own_id": US, "endpoint": "https://127.0.0.1/"}
    admin = User.objects.get(username="AAA.administrator")
    return (Partner.objects.first() or partners.save_partner(admin, values)).pk


def shared(case):
    sharing.share(case.opened_by, case, partner(case))
    return case.reference


def message(case):
    shared(case)
    return case.hub_messages.get().pk


def held(case):
    by = {"centre": case.centre, "received_by": case.opened_by, "at": timezone.now()}
    return HeldMessage.objects.create(text="{}", state="refused", **by).pk


CASE = {"reference": shared}
PARTNER = {"object_id": partner}
TO_PARTNER = {"post": (ROOM, lambda case: {"partner": partner(case)})}

RULES = {
    "hub": ({}, {"get": ROOM}),
    "hub-message": ({"pk": message}, {"get": ROOM}),
    "hub-held": ({"pk": held}, {"get": ROOM}),
    "hub-held-seen": ({"pk": held}, {"post": ROOM}),
    # The role alone lets nobody in: the account must be that of an active partner.
    "api:hub-receive": ({}, {"post": (ROOM, lambda case: wrap(unit_status("DEPART")))}),
    "api:hub-partners": ({}, {"get": READERS}),
    "api:hub-download": (CASE, {"get": READERS}),
    "api:hub-messages": (CASE, {"get": READERS}),
    "api:hub-share": (CASE, TO_PARTNER),
    "api:hub-stop": (CASE, TO_PARTNER),
    "api:hub-seen": (CASE, {"post": (ROOM, {"up_to": 1})}),
    "api:hub-priority": (CASE, {"post": (ROOM, {"level": "5", "accepted": False})}),
    "admin:exchange_partner_changelist": ({}, {"get": ADMIN}),
    "admin:exchange_partner_add": ({}, {"get": ADMIN, "post": ADMIN}),
    "admin:exchange_partner_change": (PARTNER, {"get": ADMIN, "post": ADMIN}),
    "admin:exchange_partner_history": (PARTNER, {"get": ADMIN}),
    "admin:exchange_partner_delete": (PARTNER, {"get": set(), "post": set()}),
}
