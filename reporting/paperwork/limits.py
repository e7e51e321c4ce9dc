"""A centre's clinical limits."""

from functools import cache, lru_cache
from typing import Annotated, Self

import pydantic
import yaml
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from accounts.models import Centre

from .layout import FOLDER, Layout, layout_of
from .layout import Field as FormField
from .models import Policy


def _in_order(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("the lowest value comes first")
    return pair


Range = Annotated[tuple[float, float], AfterValidator(_in_order)]
Age = Annotated[int, Field(ge=0, le=125)]


def vital_signs(bilan: Layout) -> list[FormField]:
    """Those whose bounds a centre sets."""
    fields = bilan.fields["vitals"].fields
    return [field for field in fields if field.type != "time" and not field.range]


class Limits(BaseModel):
    """Described in fixtures/paperwork/limits.yaml."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    adult_age: Age
    small_child_under: Age
    elderly_from: Age
    unbearable_pain: int = Field(ge=1, le=10)
    light_patients_a_vehicle: int = Field(ge=1, le=10)
    follow_up_minutes: int = Field(ge=1, le=10_080)
    certificate_days: int = Field(ge=1, le=365)
    possible: dict[str, Range]
    safe: dict[Age, dict[str, Range]]
    minor_trauma: dict[str, list[str]]
    minor_only_alone: list[str]

    @model_validator(mode="after")
    def _names_what_exists(self) -> Self:
        """A misspelt vital sign would never raise an alarm."""
        fields = layout_of("bilan").fields
        signs = {sign.key for sign in vital_signs(layout_of("bilan"))}
        injury = {field.key: field.choices.keys() for field in fields["injuries"].fields}
        unknown = {key for band in (self.possible, *self.safe.values()) for key in band} - signs
        unknown |= {*self.minor_trauma, *self.minor_only_alone} - injury["nature"]
        unknown |= {key for keys in self.minor_trauma.values() for key in keys} - injury["region"]
        if unknown:
            raise ValueError(f"unknown name: {', '.join(sorted(unknown))}")
        if missing := signs - self.possible.keys():
            raise ValueError(f"`possible` lacks {', '.join(sorted(missing))}")
        if 0 not in self.safe:
            raise ValueError("`safe` must start at age 0")
        return self

    def safe_at(self, age: int | None) -> dict[str, Range]:
        return self.safe[max(start for start in self.safe if age is None or start <= age)]


@cache
def shipped() -> str:
    return (FOLDER / "limits.yaml").read_text(encoding="utf-8")


@lru_cache(maxsize=32)
def parse(source: str) -> Limits:
    try:
        return Limits.model_validate(yaml.load(source, yaml.BaseLoader))
    except pydantic.ValidationError as error:
        fault = error.errors()[0]
        cause = f"{'.'.join(map(str, fault['loc']))} {fault['msg']}".strip()
    except (yaml.YAMLError, RecursionError) as error:
        cause = str(error)
    raise ValidationError(_("These limits cannot be read: %(cause)s") % {"cause": cause})


def policy_of(centre: Centre) -> Policy:
    return Policy.objects.filter(centre=centre).first() or Policy(centre=centre, limits=shipped())


def limits_of(centre: Centre) -> Limits:
    return parse(policy_of(centre).limits)
