"""The fields of each form, read from fixtures/paperwork/.

A form's values are flat, so that each can be saved alone. Those of a series are named
`<series>.<entry>.<field>`, such as `vitals.1.pulse`.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Annotated, Any, Literal

import yaml
from pydantic import BaseModel, BeforeValidator, ConfigDict
from pydantic import Field as Option

from protocols.wording import text

FOLDER = files("fixtures") / "paperwork"
ENTRY = re.compile(r"[a-z0-9]{1,20}")

Values = dict[str, Any]
When = dict[str, list[str]]


def _languages(words: str) -> dict[str, str]:
    return dict(zip(("en", "fr", "nl"), words.split(" | "), strict=True))


Words = Annotated[dict[str, str], BeforeValidator(_languages)]
YES_NO = {"yes": _languages("Yes | Oui | Ja"), "no": _languages("No | Non | Nee")}
# What may be said in place of a value, since a blank reads as never having looked.
INSTEAD = {
    "none": _languages("None | Néant | Geen"),
    "unknown": _languages("Unknown | Inconnu | Onbekend"),
    "not_assessable": _languages("Not assessable | Non évaluable | Niet te beoordelen"),
    "not_measured": _languages("Not measured | Non mesuré | Niet gemeten"),
}


class Field(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    key: str
    label: Words
    type: Literal[
        "text", "long", "number", "decimal", "date", "time",
        "yes_no", "choice", "several", "hospital", "unit", "series",
    ]  # fmt: skip
    choices: dict[str, Words] = {}
    instead: list[str] = Option([], alias="or")
    when: When = {}
    alarming: list[str] = []
    unit: str = ""
    range: tuple[float, float] | None = None
    fields: list["Field"] = []

    @property
    def name(self) -> str:
        return text(self.label)

    @property
    def options(self) -> dict[str, str]:
        choices = YES_NO if self.type == "yes_no" else self.choices
        return {key: text(words) for key, words in choices.items()}

    @property
    def stand_ins(self) -> dict[str, str]:
        return {key: text(INSTEAD[key]) for key in self.instead}


class Section(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    title: Words
    when: When = {}
    fields: list[Field]


def _holds(when: When, values: Values) -> bool:
    def given(key: str) -> list[Any]:
        value = values.get(key)
        return value if isinstance(value, list) else [value]

    return all(any(value in wanted for value in given(key)) for key, wanted in when.items())


def _asked(fields: list[Field], values: Values, found: Values, prefix: str = "") -> Values:
    for field in fields:
        if not _holds(field.when, found):
            continue
        if field.type == "series":
            starts = (name.split(".") for name in values if name.startswith(f"{field.key}."))
            entries = sorted({parts[1] for parts in starts}, key=lambda entry: (len(entry), entry))
            found[field.key] = [
                _asked(field.fields, values, {"entry": entry}, f"{field.key}.{entry}.")
                for entry in entries
            ]
        else:
            found[field.key] = values.get(prefix + field.key)
    return found


@dataclass(frozen=True)
class Layout:
    sections: list[Section]

    @cached_property
    def fields(self) -> dict[str, Field]:
        return {field.key: field for section in self.sections for field in section.fields}

    def field(self, name: str) -> Field | None:
        """The field that a flat name is a value of."""
        key, *rest = name.split(".")
        field = self.fields.get(key)
        if field and field.type == "series":
            if len(rest) == 2 and ENTRY.fullmatch(rest[0]):
                return next((part for part in field.fields if part.key == rest[1]), None)
            return None
        return None if rest else field

    def read(self, values: Mapping[str, Any]) -> Values:
        """The fields that apply, None where blank, with each series as a list of entries.

        What was typed in a field that no longer applies is left out.
        """
        found: Values = {}
        for section in self.sections:
            if _holds(section.when, found):
                _asked(section.fields, dict(values), found)
        return found

    def blanks(self, content: Values) -> Iterator[tuple[str, str]]:
        """The flat name and the label of each field that `read` found unanswered."""
        for key, value in content.items():
            field = self.fields[key]
            if value in (None, []):
                yield key, field.name
            for number, entry in enumerate(value if field.type == "series" else [], 1):
                for part in field.fields:
                    if entry.get(part.key, "") is None:
                        label = f"{field.name} {number} · {part.name}"
                        yield f"{key}.{entry['entry']}.{part.key}", label


def _load(name: str) -> Any:
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    return yaml.load((FOLDER / f"{name}.yaml").read_bytes(), loader)


@cache
def layout_of(kind: str) -> Layout:
    shared = _load("shared")
    sections = [shared[part] if isinstance(part, str) else part for part in _load(kind)]
    return Layout([Section.model_validate(section) for section in sections])
