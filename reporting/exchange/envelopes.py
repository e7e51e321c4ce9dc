"""Read an EDXL-DE envelope, and wrap a body in one."""

import hashlib
import json
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import IntEnum
from typing import Any, Literal, TypeVar
from uuid import uuid4

from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from .shapes import bodies
from .shapes.values import EnvelopeMoment, Moment, Name, Shape, Text

Json = dict[str, Any]
Read = TypeVar("Read", bound=Shape)
Purpose = Literal["Report", "Update", "Cancel", "Ack", "Error"]

LIFETIME = timedelta(hours=24)
# By the standard's name: the property that holds the body, its shape, and what it is sent as.
KINDS: dict[str, tuple[str, type[Shape], Purpose]] = {
    "RC-EDA": ("createCase", bodies.RescueCase, "Report"),
    "RS-EDA": ("createCaseHealth", bodies.HealthCase, "Report"),
    "RS-EDA-MAJ": ("createCaseHealthUpdate", bodies.CaseUpdate, "Update"),
    "RS-RI": ("resourcesInfo", bodies.Resources, "Report"),
    "RS-SR": ("resourcesStatus", bodies.ResourceStatus, "Update"),
    "RS-BPV": ("interventionReport", bodies.Bilan, "Report"),
    "RC-REF": ("reference", bodies.Reference, "Ack"),
    "RS-ERROR": ("error", bodies.Error, "Error"),
}


class Fault(IntEnum):
    """The national hub's own codes."""

    UNRECOGNIZED_MESSAGE_FORMAT = 102
    SENDER_INCONSISTENCY = 200
    INVALID_MESSAGE = 300
    EXPIRED_MESSAGE_BEFORE_ROUTING = 400


class Refusal(Exception):
    def __init__(self, field: str, problem: str, fault: Fault = Fault.INVALID_MESSAGE) -> None:
        super().__init__(storable(f"{field[:300]}: {problem}" if field else problem)[:1000])
        self.fault = fault


class _Open(Shape):
    model_config = ConfigDict(extra="ignore")


class _Embedded(_Open):
    message: Json


class _JsonContent(_Open):
    embedded_json_content: _Embedded


class _Content(_Open):
    json_content: _JsonContent


class _Address(Shape):
    explicit_address_scheme: Text
    explicit_address_value: Text


class _Descriptor(Shape):
    language: Text
    explicit_address: _Address


class Envelope(Shape):
    distribution_id: Name = Field(alias="distributionID")
    sender: Name = Field(alias="senderID")
    date_time_sent: EnvelopeMoment
    date_time_expires: EnvelopeMoment
    distribution_status: Literal["Actual", "Exercise"]
    distribution_kind: Purpose
    descriptor: _Descriptor
    content: list[_Content] = Field(min_length=1, max_length=1)


class _Party(Shape):
    name: Text
    uri: Text = Field(alias="URI")


class _Header(_Open):
    message_id: Text
    sender: _Party
    sent_at: Moment
    kind: Purpose
    status: Literal["Actual", "Exercise", "System"]
    recipient: list[_Party] = Field(min_length=1)


@dataclass(frozen=True)
class Letter:
    """A message that has been read and found valid."""

    text: str
    envelope: Envelope
    kind: str
    body: Shape
    # Whom the envelope and the message inside it each name as the sender.
    senders: frozenset[str]
    exercise: bool

    @property
    def recipient(self) -> str:
        return self.envelope.descriptor.explicit_address.explicit_address_value

    @property
    def cancels(self) -> bool:
        return self.envelope.distribution_kind == "Cancel"

    @property
    def opens(self) -> bool:
        return isinstance(self.body, bodies.NewCase) and not self.cancels

    @property
    def case_id(self) -> str:
        return self.body.case_id if isinstance(self.body, bodies.AboutCase) else ""

    @property
    def verdict(self) -> tuple[str, str] | None:
        """For an answer: the message that it is about, and why that was refused if it was."""
        if isinstance(self.body, bodies.Error):
            return self.body.about, self.body.error_cause or "RS-ERROR"
        if isinstance(self.body, bodies.Reference):
            refused = self.body.refused or self.body.step == "ERREUR"
            return self.body.about, "RC-REF: refused" if refused else ""
        return None


def storable(text: str) -> str:
    return text.replace("\x00", "\ufffd").encode(errors="replace").decode()


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]


def decode(data: bytes) -> str:
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        message = _("Line %(line)s is not in %(encoding)s like the rest. Save the file as UTF-8.")
        where = {"line": data.count(b"\n", 0, error.start) + 1, "encoding": error.encoding.upper()}
        raise Refusal("", message % where, Fault.UNRECOGNIZED_MESSAGE_FORMAT) from None


def _named_once(pairs: list[tuple[str, Any]]) -> Json:
    found: Json = {}
    for name, value in pairs:
        if found.setdefault(name, value) is not value:
            raise Refusal(name, _("This field is given twice."))
    return found


def parse(text: str) -> Json:
    problem = _("The body must be a JSON object.")
    try:
        if isinstance(data := json.loads(text, object_pairs_hook=_named_once), dict):
            return data
    except json.JSONDecodeError as error:
        message = _("This is not JSON: see line %(line)s, column %(column)s.")
        problem = message % {"line": error.lineno, "column": error.colno}
    except (RecursionError, ValueError):
        problem = _("The body is not JSON that can be read.")
    raise Refusal("", problem, Fault.UNRECOGNIZED_MESSAGE_FORMAT)


def _checked(shape: type[Read], data: object, *path: str) -> Read:
    try:
        return shape.model_validate(data)
    except ValidationError as invalid:
        errors = invalid.errors()
    fields = (".".join(str(step)[:100] for step in (*path, *error["loc"])) for error in errors)
    problems = [
        f"{name}: {_worded(error)}" for name, error in zip(fields, errors[:5], strict=False)
    ]
    raise Refusal("", " ".join(problems))


def _worded(error: ErrorDetails) -> str:
    context = error.get("ctx", {})
    match error["type"]:
        case "value_error":
            return str(context["error"])
        case "missing":
            return _("This field is required.")
        case "extra_forbidden":
            return _("There is no such field.")
        case "literal_error":
            choices = context["expected"].replace(" or ", ", ").replace("'", "")
            return _("Choose one of: %(choices)s.") % {"choices": choices}
        case "too_long" | "string_too_long":
            return _("The limit is %(max_length)s.") % context
    return _("This is not in the form that the standard asks for.")


def read(text: str) -> Letter:
    data = parse(text)
    if bare := [name for name, _shape, _purpose in KINDS.values() if name in data]:
        raise Refusal(bare[0], _("This is a bare body. It needs its EDXL-DE envelope."))
    envelope = _checked(Envelope, data)
    message = envelope.content[0].json_content.embedded_json_content.message
    kinds = [kind for kind, (name, _shape, _purpose) in KINDS.items() if name in message]
    if len(kinds) != 1:
        others = message.keys() - {field.alias for field in _Header.model_fields.values()}
        problem = _("A message holds one body, of one of these kinds: %(kinds)s.")
        raise Refusal(", ".join(sorted(others)) or "message", problem % {"kinds": ", ".join(KINDS)})
    name, shape, _purpose = KINDS[kinds[0]]
    senders, statuses = {envelope.sender}, {str(envelope.distribution_status)}
    # An error is the one kind that needs no header.
    if name != "error":
        header = _checked(_Header, message, "message")
        senders.add(header.sender.uri.rpartition(":")[2])
        statuses.add(header.status)
    body = _checked(shape, message[name], name)
    return Letter(text, envelope, kinds[0], body, frozenset(senders), statuses != {"Actual"})


def filled(**values: Any) -> Json:
    """The standard has no null: what is unknown is left out."""
    return {name: value for name, value in values.items() if value not in (None, "", [], {})}


def stamp(moment: datetime) -> str:
    """The standard allows neither `Z` nor a fraction of a second."""
    local = timezone.localtime(moment)
    # A zone's offset had seconds in 1900, which some senders write for "unknown".
    return (moment.astimezone(UTC) if moment.year < 1970 else local).isoformat(timespec="seconds")


def wrap(
    kind: str, body: Json, sender: str, recipient: str, at: datetime, exercise: bool = False
) -> Json:
    name, _shape, purpose = KINDS[kind]
    identifier, status = f"{sender}_{uuid4()}", "Exercise" if exercise else "Actual"
    one, other = ({"name": o.rpartition(".")[2], "URI": f"hubex:{o}"} for o in (sender, recipient))
    message = {
        "messageId": identifier,
        "sender": one,
        "sentAt": stamp(at),
        "kind": purpose,
        "status": status,
        "recipient": [other],
        name: body,
    }
    return {
        "distributionID": identifier,
        "senderID": sender,
        "dateTimeSent": stamp(at),
        "dateTimeExpires": stamp(at + LIFETIME),
        "distributionStatus": status,
        "distributionKind": purpose,
        "descriptor": {
            "language": "fr-FR",
            "explicitAddress": {
                "explicitAddressScheme": "hubex",
                "explicitAddressValue": recipient,
            },
        },
        "content": [{"jsonContent": {"embeddedJsonContent": {"message": message}}}],
    }


def markings(text: str) -> tuple[str, str, bool]:
    """What can be made out even of an invalid envelope: its id, its sender, and if an exercise."""
    data: Json = {}
    with suppress(Refusal):
        data = parse(text)
    found = (data.get(name) for name in ("distributionID", "senderID"))
    identifier, sender = (storable(v[:200]) if isinstance(v, str) else "" for v in found)
    return identifier, sender, data.get("distributionStatus") == "Exercise"
