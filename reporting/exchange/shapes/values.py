"""The standard's times, identifiers and ages, and the base of every shape."""

import re
from datetime import UTC, datetime
from typing import Annotated, Any, ClassVar, Literal

from django.utils.translation import gettext as _
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Strict,
    StringConstraints,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic.alias_generators import to_camel

_SECONDS = r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d"
# What the standard's `caseId` pattern lets through, in a form that cannot backtrack.
_CASE_ID = r"^[A-Za-z0-9_-]+(\.[A-Za-z0-9_-]+){0,9}\.?$"


def _moment(ending: str) -> BeforeValidator:
    def read(raw: object) -> datetime:
        if isinstance(raw, str) and re.fullmatch(_SECONDS + ending, raw) and "1900" < raw < "9999":
            return datetime.fromisoformat(raw).astimezone(UTC)
        raise ValueError(_("Write a time as 2026-01-31T10:00:00+01:00."))

    return BeforeValidator(read)


def read_age(raw: object) -> str | None:
    """`P60Y`, or a number of years."""
    found = re.fullmatch(r"P([0-9]{1,3})([YMWD])|([0-9]{1,3})", str(raw).strip())
    return found and f"P{int(found[1] or found[3])}{found[2] or 'Y'}"


def checked_age(raw: object) -> str:
    if age := read_age(raw):
        return age
    raise ValueError(_("Write an age as P60Y or as 60."))


def _check_choice(value: str, choices: Any) -> str:
    if value not in choices:
        raise ValueError(_("Choose one of: %(choices)s.") % {"choices": ", ".join(choices)})
    return value


def one_of(choices: Any) -> AfterValidator:
    listed = choices.split() if isinstance(choices, str) else choices
    return AfterValidator(lambda value: _check_choice(value, listed))


def family(names: str) -> BeforeValidator:
    """For the long code lists, such as `SIS.VSAV`: what follows the first dot is not checked."""

    def check(raw: object) -> object:
        _check_choice(str(raw).partition(".")[0], names.split())
        return raw

    return BeforeValidator(check)


def matching(pattern: str) -> StringConstraints:
    return StringConstraints(pattern=f"^(?:{pattern})$", max_length=200)


def id_pattern(kind: str) -> str:
    part = "[A-Za-z0-9_-]+"
    return rf"({part}\.){{3,8}}{kind}(\.{part}){{1,2}}"


Text = Annotated[str, StringConstraints(strip_whitespace=True, pattern=r"^[^\x00]*$")]
Name = Annotated[str, StringConstraints(min_length=1, max_length=200, pattern=r"^[^\x00]*$")]
Moment = Annotated[datetime, _moment(r"[+-]\d\d:\d\d")]
# Only the envelope may have `Z` or a fraction of a second.
EnvelopeMoment = Annotated[datetime, _moment(r"(\.\d+)?(Z|[+-]\d\d:\d\d)")]
CaseId = Annotated[str, StringConstraints(pattern=_CASE_ID, min_length=4, max_length=200)]
PatientId = Annotated[str, matching(id_pattern("patient"))]
ResourceId = Annotated[str, matching(id_pattern("resource"))]
Commune = Annotated[str, matching("[0-9]{5}")]
Number = Annotated[float, Strict()]
Sex = Literal["M", "F", "O", "UN"]
MOST = 500


class Shape(BaseModel):
    """An unknown property is refused, as the standard has it: it may be a misspelt priority."""

    model_config = ConfigDict(
        alias_generator=to_camel, extra="forbid", frozen=True, allow_inf_nan=False
    )
    # The standard's other properties, which stay in the stored message.
    unread: ClassVar[str] = ""
    # Fields that only another kind of message has.
    absent: ClassVar[str] = ""

    @field_validator("*", mode="before")
    @classmethod
    def _allowed(cls, value: Any, info: ValidationInfo) -> Any:
        if info.field_name in cls.absent.split():
            raise ValueError(_("There is no such field."))
        if value is None:
            raise ValueError(_("This is not in the form that the standard asks for."))
        return value

    @model_validator(mode="before")
    @classmethod
    def _skip_unread(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        unread = cls.unread.split()
        return {name: value for name, value in data.items() if name not in unread}
