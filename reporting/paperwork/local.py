"""A centre's paperwork: that of its country, with its own words and units on top."""

import json
import re
from collections.abc import Mapping
from functools import cache, lru_cache

from accounts.models import Centre
from protocols.wording import text

from .layout import FOLDER, Field, Layout, Section, Settings, Values, Words, layout_of, load
from .limits import parse, policy_of
from .models import Form
from .models.policy import GLUCOSE_UNITS

PLACEHOLDER = re.compile(r"{(\w+)}")


class Country(Settings):
    """Described in fixtures/paperwork/countries/elsewhere.yaml."""

    regions: list[str] = []
    forms: list[str]
    glucose_unit: str
    follows_ipops: bool
    not_asked: list[str]
    labels: dict[str, Words]
    words: dict[str, Words]


@cache
def country_of(phone_region: str) -> Country:
    usual = load("countries/elsewhere")
    for file in (FOLDER / "countries").iterdir():
        own = load(f"countries/{file.name.removesuffix('.yaml')}")
        if phone_region in own.get("regions", []):
            # A country that asks IPOPS 11's questions keeps their wording too.
            labels = {} if own.get("follows_ipops") else usual["labels"]
            own["labels"] = labels | own.get("labels", {})
            return Country.model_validate(usual | own | {"words": usual["words"] | own["words"]})
    return Country.model_validate(usual)


def filled(words: str, values: Mapping[str, object]) -> str:
    """Unlike `format`, it leaves alone a brace that someone typed."""
    return PLACEHOLDER.sub(lambda found: str(values.get(found[1], found[0])), words)


class Local:
    def __init__(self, centre: Centre) -> None:
        self.centre, self.policy = centre, policy_of(centre)
        self.country = country_of(centre.phone_region)
        self.limits = parse(self.policy.limits)
        self.glucose_unit = self.policy.glucose_unit or self.country.glucose_unit

    def layout(self, kind: str) -> Layout:
        wording = json.dumps(self.policy.wording)
        return _layout(kind, self.centre.phone_region, self.glucose_unit, wording)

    def title(self, kind: str) -> str:
        """What the centre calls a form."""
        key = f"{kind}_title"
        return self.word(key) if key in self.country.words else str(Form.Kind(kind).label)

    def words(self) -> dict[str, str]:
        return {key: self.word(key) for key in self.country.words}

    def word(self, key: str, **values: object) -> str:
        return filled(text(self.country.words[key] | _own(self.policy.wording, key)), values)


def _own(wording: Mapping[str, Mapping[str, str]], key: str) -> dict[str, str]:
    return {language: words[key] for language, words in wording.items() if key in words}


@lru_cache(maxsize=64)
def _layout(kind: str, phone_region: str, glucose_unit: str, wording: str) -> Layout:
    country, own = country_of(phone_region), json.loads(wording)

    def label(name: str, usual: dict[str, str]) -> dict[str, str]:
        return country.labels.get(name, usual) | _own(own, name)

    def local_field(field: Field, parent: str) -> Field:
        name = f"{parent}.{field.key}"
        changes: Values = {
            "label": label(name, field.label),
            "asked": field.asked and name not in country.not_asked,
            "choices": {key: label(f"{name}.{key}", w) for key, w in field.choices.items()},
            "not_offered": [key for key in field.choices if f"{name}.{key}" in country.not_asked],
            "fields": [local_field(part, name) for part in field.fields],
        }
        if field.key == "glucose":
            scale, decimals = GLUCOSE_UNITS[glucose_unit]
            changes |= {"unit": glucose_unit, "scale": scale, "decimals": decimals}
        return field.model_copy(update=changes)

    def local_section(section: Section) -> Section:
        fields = [local_field(field, kind) for field in section.fields]
        return section.model_copy(update={"fields": fields})

    return Layout([local_section(section) for section in layout_of(kind).sections])
