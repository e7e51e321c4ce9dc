"""What a practice call is made of, and the calls that ship in `fixtures/practice`."""

from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from protocols.engine.schema import Condition, Entry, Key, Text, Words

FOLDER = files("fixtures") / "practice"


class Script(Entry):
    """One call under one rulebook: what is true of the patient, and how the caller puts it."""

    key: Key
    title: Text
    """It shows before the call, so it gives nothing away."""
    opening: Text
    lesson: Text | None = None
    """With none, the debrief words one from the rows that set the level."""
    level: Key | None = None
    """The level that the call was written for."""
    protocols: tuple[Key, ...]
    is_protocol_guessed: bool = False
    """Its example named no protocol, so none is held against the trainee."""
    facts: dict[Key, str] = {}
    rows: dict[Key, bool] = {}
    unknown: tuple[Key, ...] = ()
    """What the caller cannot say."""
    says: dict[str, Text] = {}
    """The caller's words for a fact or a row. Several keys, with spaces between, share them."""
    caller: Words | None = None
    patient: Words | None = None
    relation: Key = "family"

    def __hash__(self) -> int:
        return hash(self.key)

    def words_for(self, key: str) -> Text | None:
        return next((words for keys, words in self.says.items() if key in keys.split()), None)


class Inference(Entry):
    when: Condition
    facts: dict[Key, str]


class Household(Entry):
    address: Words
    municipality: Words
    phone: Words


class Habits(Entry):
    """What every simulated caller answers where the script is silent."""

    usual: dict[Key, str]
    inferences: tuple[Inference, ...]
    says: dict[Key, dict[Key, Text]]
    measures: dict[Key, Text]
    relations: dict[Key, Text]
    caller: Words
    patient: Words
    households: dict[Key, tuple[Household, ...]]


def _read(name: str) -> Any:
    # Every value is read as text, as in a rulebook's files.
    return yaml.load((FOLDER / name).read_bytes(), yaml.BaseLoader)


@cache
def habits() -> Habits:
    return Habits.model_validate(_read("caller.yaml"))


@cache
def shipped(rulebook: str) -> list[Script]:
    """A story has a part under `rulebooks` for each one that it can be played with."""
    scripts = []
    for story in _read("calls.yaml"):
        if part := story.pop("rulebooks").get(rulebook):
            facts = story.get("facts", {}) | part.get("facts", {})
            says = story.get("says", {}) | part.get("says", {})
            scripts.append(Script.model_validate(story | part | {"facts": facts, "says": says}))
    return scripts
