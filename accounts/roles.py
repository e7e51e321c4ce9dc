"""Who may do what. A role is a plain list of permissions."""

from enum import Enum, auto

from django.db import models
from django.utils.translation import gettext_lazy as _


class Permission(Enum):
    SEE_ALL_CASES = auto()
    SEE_ENGAGED_CASES = auto()
    WORK_REFERRALS = auto()
    RECEIVE_PATIENTS = auto()
    WORK_CASES = auto()
    REGULATE = auto()
    SUPERVISE_ROOM = auto()
    OVERSEE_RECORDS = auto()
    ANNOUNCE_CALLS = auto()
    EXCHANGE_MESSAGES = auto()
    REVIEW_PROTOCOLS = auto()
    EDIT_PROTOCOLS = auto()
    PUBLISH_PROTOCOLS = auto()
    MANAGE_CENTRE = auto()


class Role(models.TextChoices):
    CALL_TAKER = "call_taker", _("Call-taker")
    DISPATCHER = "dispatcher", _("Dispatcher")
    DOCTOR = "doctor", _("Regulating doctor")
    DUTY_DOCTOR = "duty_doctor", _("Duty doctor")
    CREW = "crew", _("Crew")
    HOSPITAL = "hospital", _("Hospital")
    SUPERVISOR = "supervisor", _("Supervisor")
    PROTOCOL_EDITOR = "protocol_editor", _("Protocol editor")
    MEDICAL_DIRECTOR = "medical_director", _("Medical director")
    ADMINISTRATOR = "administrator", _("Administrator")
    TELEPHONE = "telephone", _("Telephone system")
    PARTNER = "partner", _("Partner service")


_ROOM = [Permission.SEE_ALL_CASES, Permission.WORK_CASES, Permission.ANNOUNCE_CALLS]
_EDITING = [Permission.REVIEW_PROTOCOLS, Permission.EDIT_PROTOCOLS]

PERMISSIONS: dict[str, list[Permission]] = {
    Role.CALL_TAKER: _ROOM,
    Role.DISPATCHER: _ROOM,
    Role.DOCTOR: [*_ROOM, Permission.REGULATE],
    Role.DUTY_DOCTOR: [Permission.WORK_REFERRALS],
    Role.CREW: [Permission.SEE_ENGAGED_CASES],
    Role.HOSPITAL: [Permission.RECEIVE_PATIENTS],
    Role.SUPERVISOR: [
        *_ROOM,
        Permission.SUPERVISE_ROOM,
        Permission.OVERSEE_RECORDS,
        Permission.REVIEW_PROTOCOLS,
    ],
    Role.PROTOCOL_EDITOR: _EDITING,
    Role.MEDICAL_DIRECTOR: [
        Permission.SEE_ALL_CASES,
        Permission.OVERSEE_RECORDS,
        *_EDITING,
        Permission.PUBLISH_PROTOCOLS,
    ],
    Role.ADMINISTRATOR: [Permission.MANAGE_CENTRE, *_EDITING],
    Role.TELEPHONE: [Permission.ANNOUNCE_CALLS],
    Role.PARTNER: [Permission.EXCHANGE_MESSAGES],
}
ROOM_ROLES = [role for role in Role if Permission.WORK_CASES in PERMISSIONS[role]]
