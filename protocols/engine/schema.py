"""The rulebook format, as described in docs/rulebook-format.md."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

FORMAT = 1

Key = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]*$", max_length=80)]
Language = Annotated[str, StringConstraints(pattern=r"^[a-z]{2}$")]
Words = Annotated[str, StringConstraints(min_length=1, max_length=2000, pattern=r"^[^\x00]*$")]
Text = Annotated[dict[Language, Words], Field(min_length=1)]
Condition = Annotated[dict[str, Any], Field(min_length=1)]
# What a point for the medical director can cost, the gravest first.
Risk = Literal["life", "level", "wording"]
Colour = Annotated[str, StringConstraints(pattern=r"^#[0-9a-fA-F]{6}$")]
Format = Annotated[int, Field(ge=1, le=FORMAT)]

# Of the French Hub Santé lists. A rulebook writes the code, a space and the code's label.
MOTIVE_CODE = r"M[0-9]{2}\.[0-9]{2}(\.[0-9]{2})?"
INCIDENT_CODE = r"C[0-9]{2}\.[0-9]{2}\.[0-9]{2}"
Motive = Annotated[str, StringConstraints(pattern=rf"^{MOTIVE_CODE} [^\x00]+$", max_length=200)]
Incident = Annotated[str, StringConstraints(pattern=rf"^{INCIDENT_CODE} [^\x00]+$", max_length=200)]


def in_language(text: dict[str, str], language: str) -> str:
    """The text in this language, or in another rather than nothing."""
    return text.get(language[:2]) or text.get("en") or text[min(text)]


class Entry(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Named(Entry):
    key: Key
    label: Text


class Asked(Named):
    """A fact or a row: what the interview can ask about."""

    question: Text | None = None
    own_judgement: bool = False


class Level(Named):
    description: Text | None = None
    colour: Colour
    resources: tuple[Key, ...] = ()
    send_within: str | None = None
    deadline: str | None = None
    queue: Key | None = None
    take_within: str | None = None


class Tactic(Named):
    """A way to manage when a resource is far off or not free."""

    hint: Text | None = None
    does_without: bool = False


class Resource(Named):
    instead: tuple[Key, ...] = ()
    if_distant: tuple[Tactic, ...] = ()
    family: Text | None = None
    offer_when: Condition | None = None
    offer_wait: str | None = None
    vehicle_type: Literal["SMUR", "SIS", "TSU", "LIB", "AASC", "FSI", "AUTREVEC"] | None = None


class Action(Named):
    card: Key | None = None
    after: str | None = None
    queue: Key | None = None
    capability: Key | None = None
    tell: bool = False


class Choice(Named):
    hint: Text | None = None
    points: int = 0
    shortcut: Literal["F4"] | None = None


class Band(Entry):
    """What a value means from `start` upwards, as on the pain scale."""

    start: float
    label: Text
    hint: Text | None = None


class Fact(Asked):
    type: Literal["boolean", "choice", "number", "integer", "duration", "text", "score", "code"]
    hint: Text | None = None
    unit: str = ""
    minimum: str | None = None
    maximum: str | None = None
    choices: tuple[Choice, ...] = ()
    scale: tuple[Band, ...] = ()
    sum_of: tuple[Key, ...] = ()
    filled_from: Literal["commune_smur"] | None = None
    implied_by: tuple[Key, ...] = ()
    asked_itself: bool = False

    @model_validator(mode="after")
    def _has_what_its_type_needs(self) -> Self:
        if (self.type == "choice") != bool(self.choices):
            raise ValueError("a choice, and only a choice, lists `choices`")
        if (self.type == "score") != bool(self.sum_of):
            raise ValueError("a score, and only a score, lists `sum_of`")
        if self.filled_from and self.type != "boolean":
            raise ValueError("only a boolean takes `filled_from`")
        if self.implied_by and self.type != "boolean":
            raise ValueError("only a boolean takes `implied_by`")
        if self.type in ("number", "integer", "duration") and None in (self.minimum, self.maximum):
            raise ValueError("a measure needs a `minimum` and a `maximum`")
        return self


class Card(Entry):
    """Pre-arrival instructions, in the four stages of the manual."""

    key: Key
    title: Text
    indication: tuple[Text, ...]
    conditions: tuple[Text, ...]
    preparation: tuple[Text, ...]
    steps: tuple[Text, ...]
    special_cases: tuple[Text, ...] = ()
    metronome: Annotated[int, Field(ge=30, le=200)] | None = None
    needs_review: bool = False
    replaces: Key | None = None
    when: Condition | None = None


class Danger(Named):
    """Words in a complaint that bring questions to the front. They never set a level."""

    asks: tuple[Key, ...] = ()
    protocols: tuple[Key, ...] = ()
    words: dict[Language, tuple[Words, ...]] = {}
    weak_words: dict[Language, tuple[Words, ...]] = {}
    harmless: dict[Language, tuple[Words, ...]] = {}


class Hazard(Named):
    """A danger to the crews on scene. It never sets a level."""

    task: Key | None = None
    signs: tuple[Key, ...] = ()
    words: dict[Language, tuple[Words, ...]] = {}
    harmless: dict[Language, tuple[Words, ...]] = {}


class Plan(Named):
    """A plan for many victims, and the numbers from which it is suggested."""

    victims: Annotated[int, Field(ge=2)]
    serious: Annotated[int, Field(ge=1)] | None = None
    hint: Text | None = None


class Category(Named):
    """A triage category, given to each victim on scene."""

    colour: Colour
    serious: bool = False
    needs_transport: bool = True


class AgeGroup(Named):
    """Words that suggest an age, for the search alone."""

    typical_age: str
    words: dict[Language, tuple[Words, ...]] = {}


class Frame(Entry):
    """Everything that the protocols of a rulebook share."""

    format: Format
    key: Key
    title: Text
    notice: Text | None = None
    languages: tuple[Language, ...]
    general: Key
    safety_net: Key | None = None
    opening: tuple[Key, ...] = ()
    complaint: Key | None = None
    unclear: Key | None = None
    unclear_level: Key | None = None
    last_resort: Key | None = None
    lines: tuple[Key, ...] = ()
    front_line: bool = False
    levels: Annotated[tuple[Level, ...], Field(min_length=1)]
    resources: tuple[Resource, ...] = ()
    capabilities: tuple[Named, ...] = ()
    actions: tuple[Action, ...] = ()
    facts: tuple[Fact, ...] = ()
    cards: tuple[Card, ...] = ()
    dangers: tuple[Danger, ...] = ()
    hazards: tuple[Hazard, ...] = ()
    victim_count: Key | None = None
    serious_count: Key | None = None
    victim_words: dict[Language, tuple[Words, ...]] = {}
    plans: tuple[Plan, ...] = ()
    categories: tuple[Category, ...] = ()
    age_groups: tuple[AgeGroup, ...] = ()
    synonyms: tuple[Words, ...] = ()


class Prompt(Entry):
    """A question, an instruction to the operator or advice to the caller."""

    text: Text
    when: Condition | None = None
    at_levels: tuple[Key, ...] = ()
    facts: tuple[Key, ...] = ()
    card: Key | None = None
    task: Key | None = None


class Row(Asked):
    when: Condition | None = None
    also_when: Condition | None = None
    heading: bool = False
    otherwise: bool = False
    exception: bool = False
    holds_in_doubt: bool = False
    level: Key | None = None
    resources: tuple[Key, ...] = ()
    offer_first: tuple[Key, ...] = ()
    actions: tuple[Key, ...] = ()
    codes: tuple[Words, ...] = ()
    motive: Motive | None = None
    incident: Incident | None = None
    no_queue: bool = False
    refer: Key | None = None
    implies: Key | None = None
    asks_again: tuple[Key, ...] = ()
    asked_under: tuple[Key, ...] = ()
    guidance: tuple[Words, ...] = ()
    review: Text | None = None
    risk: Risk | None = None
    rows: tuple["Row", ...] = ()

    @property
    def has_outcome(self) -> bool:
        return bool(self.level or self.resources or self.actions or self.refer)

    @model_validator(mode="after")
    def _is_a_group_or_an_outcome(self) -> Self:
        conditional = bool(self.when or self.also_when)
        fallbacks = [row for row in self.rows if row.otherwise]
        if bool(self.rows) == self.has_outcome:
            raise ValueError(f"row {self.key} needs either an outcome or rows beneath it, not both")
        if not set(self.offer_first) <= set(self.resources):
            raise ValueError(f"row {self.key} can offer first only a resource that it sends")
        if self.otherwise and (conditional or self.heading):
            raise ValueError(f"row {self.key} is an `otherwise`: it takes no condition")
        if self.heading and (conditional or self.exception or fallbacks or not self.rows):
            raise ValueError(f"row {self.key} is a heading: it only groups rows, none `otherwise`")
        if self.exception and not (self.level or any(row.level for row in fallbacks)):
            raise ValueError(f"row {self.key} is an exception: it must always end in a level")
        return self


class Example(Entry):
    """An invented call, and what its protocol must make of it: a level, rows that hold, or both."""

    title: Words
    level: Key | None = None
    holding: tuple[Key, ...] = ()
    not_holding: tuple[Key, ...] = ()
    protocols: tuple[Key, ...] = ()
    facts: dict[Key, Words] = {}
    rows: dict[Key, bool] = {}
    unknown: tuple[Key, ...] = ()


class Note(Entry):
    """A point for the medical director that belongs to no single row."""

    text: Text
    risk: Risk | None = None


class Protocol(Entry):
    format: Format
    number: Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]*$", max_length=20)]
    title: Text
    notice: Text | None = None
    keywords: dict[Language, tuple[Words, ...]] = {}
    phrases: dict[Language, tuple[Words, ...]] = {}
    key_phrases: dict[Language, tuple[Words, ...]] = {}
    weak_phrases: dict[Language, tuple[Words, ...]] = {}
    under_age: str | None = None
    related: tuple[Key, ...] = ()
    avoid_levels: tuple[Key, ...] = ()
    for_crew: tuple[Key, ...] = ()
    diagnoses: tuple[Named, ...] = ()
    motive: Motive | None = None
    incident: Incident | None = None
    questions: tuple[Prompt, ...] = ()
    instructions: tuple[Prompt, ...] = ()
    advice: tuple[Prompt, ...] = ()
    notes: tuple[Note, ...] = ()
    review: tuple[Text, ...] = ()
    rows: tuple[Row, ...] = ()
    examples: tuple[Example, ...] = ()

    @property
    def prompts(self) -> tuple[Prompt, ...]:
        return self.questions + self.instructions + self.advice

    @property
    def all_notes(self) -> tuple[Note, ...]:
        """`review` holds notes that have no risk, as released files wrote them."""
        return self.notes + tuple(Note(text=text) for text in self.review)
