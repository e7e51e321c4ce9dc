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
"""By field, the values of which it must have one. An empty text stands for a blank."""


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
    "normal": _languages("Normal | Normal | Normaal"),
    "at_injury": _languages("Only at the injury | Au siège de la lésion | Alleen aan het letsel"),
}
IN_ONE_TAP = _languages("Declared in one tap | Déclaré en bloc | In één keer verklaard")


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")


class Field(Settings):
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
    abnormal: list[str] = []
    """Values that stand out on paper, though they raise no alarm."""
    unit: str = ""
    scale: float = 1
    """What a stored value is multiplied by, to be read in `unit`."""
    decimals: int = 2
    range: tuple[float, float] | None = None
    fields: list["Field"] = []
    optional: bool = False
    """The page requires it. Programs that were written before it existed may leave it out."""
    asked: bool = True
    """If not, it shows only where it already has a value."""
    not_offered: list[str] = []
    """The same, for some of its choices."""
    folded: bool = False
    """A shortcut usually answers it, so the page shows it only when there is more to say."""
    tapped: bool = False
    """A number that is chosen among buttons."""
    suggestions: list[Words] = []
    """Words that one tap enters. Each copy of a paper gives them in its own language."""
    starts: bool = False
    """A series that opens with a first entry to fill in."""
    chart: list[str] = []
    midline: list[str] = []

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

    def translated(self, typed: str) -> str:
        for words in self.suggestions:
            for one in words.values():
                if self.type == "long":
                    typed = typed.replace(one, text(words))
                elif typed.lower() == one:
                    return text(words)
        return typed

    def shown(self, amount: float) -> float:
        return round(amount * self.scale, self.decimals)


class Answers(Settings):
    """Some of what a shortcut enters. A `*` in a name stands for each entry of a series."""

    values: dict[str, str | list[str]]
    when: When = {}
    only_if: (
        Literal["calm", "not_calm", "mild", "not_mild", "adult", "not_small", "priority"] | None
    ) = None
    """A test of the whole form: see static/paperwork/shortcuts.js."""


class Shortcut(Settings):
    """One tap that answers several blank fields. It is offered while its first `sets` applies."""

    label: Words
    rest: Words | None = None
    """Its label once one of those fields has another answer. With none, it is then not offered."""
    first: bool = False
    """Otherwise it comes after the fields, and stands for what is left."""
    sets: list[Answers]


class Section(Settings):
    key: str = ""
    title: Words
    when: When = {}
    shortcuts: dict[str, Shortcut] = {}
    fields: list[Field]

    @property
    def mark(self) -> str:
        """The field that records which shortcut was pressed."""
        return f"{self.key}_in_one_tap"


def _holds(when: When, values: Values) -> bool:
    def given(key: str) -> list[Any]:
        value = values.get(key) or ""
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
            if value in (None, []) and field.asked and not field.optional:
                yield key, field.name
            for number, entry in enumerate(value if field.type == "series" else [], 1):
                for part in field.fields:
                    if entry.get(part.key, "") is None and not part.optional:
                        label = f"{field.name} {number} · {part.name}"
                        yield f"{key}.{entry['entry']}.{part.key}", label


def load(name: str) -> Any:
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    return yaml.load(FOLDER.joinpath(f"{name}.yaml").read_bytes(), loader)


def _section(given: dict[str, Any], shared: dict[str, Any]) -> Section:
    if name := given.pop("shared", None):
        fields = shared[name]["fields"] + given.get("fields", [])
        given = shared[name] | given | {"key": name, "fields": fields}
    section = Section.model_validate(given)
    if section.shortcuts:
        label = {code: f"{section.title[code]} · {words}" for code, words in IN_ONE_TAP.items()}
        choices = {key: shortcut.label for key, shortcut in section.shortcuts.items()}
        settings: Values = {"label": label, "choices": choices, "asked": False}
        section.fields.append(Field.model_construct(key=section.mark, type="choice", **settings))
    return section


@cache
def layout_of(kind: str) -> Layout:
    """As it is in every centre. `local.Local` gives it a centre's words and units."""
    shared = load("shared")
    return Layout([_section(part, shared) for part in load(kind)])
