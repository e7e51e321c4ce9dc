"""Who may do what. A role is a plain list of permissions."""

from enum import Enum, auto

from django.db import models
from django.utils.translation import gettext_lazy as _


class Permission(Enum):
    SEE_ALL_CASES = auto()
    SEE_ENGAGED_CASES = auto()
    WORK_CASES = auto()
    REVIEW_PROTOCOLS = auto()
    PUBLISH_PROTOCOLS = auto()
    MANAGE_CENTRE = auto()


class Role(models.TextChoices):
    CALL_TAKER = "call_taker", _("Call-taker")
    DISPATCHER = "dispatcher", _("Dispatcher")
    DOCTOR = "doctor", _("Regulating doctor")
    CREW = "crew", _("Crew")
    SUPERVISOR = "supervisor", _("Supervisor")
    PROTOCOL_EDITOR = "protocol_editor", _("Protocol editor")
    MEDICAL_DIRECTOR = "medical_director", _("Medical director")
    ADMINISTRATOR = "administrator", _("Administrator")


_ROOM = [Permission.SEE_ALL_CASES, Permission.WORK_CASES]

PERMISSIONS: dict[str, list[Permission]] = {
    Role.CALL_TAKER: _ROOM,
    Role.DISPATCHER: _ROOM,
    Role.DOCTOR: _ROOM,
    Role.CREW: [Permission.SEE_ENGAGED_CASES],
    Role.SUPERVISOR: [*_ROOM, Permission.REVIEW_PROTOCOLS],
    Role.PROTOCOL_EDITOR: [Permission.REVIEW_PROTOCOLS],
    Role.MEDICAL_DIRECTOR: [
        Permission.SEE_ALL_CASES,
        Permission.REVIEW_PROTOCOLS,
        Permission.PUBLISH_PROTOCOLS,
    ],
    Role.ADMINISTRATOR: [Permission.MANAGE_CENTRE],
}
