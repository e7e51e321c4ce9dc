"""The clinical limits as fields of the admin, and back to the text that is stored."""

from collections.abc import Iterator
from typing import Any

import yaml
from django import forms
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from .layout import Field, layout_of
from .limits import Limits, parse, vital_signs
from .local import Local
from .models import Policy

NUMBERS = {
    "adult_age": gettext_lazy("Age of majority"),
    "small_child_under": gettext_lazy("A small child is under this age"),
    "elderly_from": gettext_lazy("An elderly person is of this age or more"),
    "unbearable_pain": gettext_lazy("Pain score from which the pain protocol is suggested"),
    "light_patients_a_vehicle": gettext_lazy("Lightly injured patients in one vehicle"),
    "follow_up_minutes": gettext_lazy("Minutes before calling back after a refusal"),
    "certificate_days": gettext_lazy("Days for which a certificate is valid"),
}
Fields = dict[str, forms.Field]


class _Pair(forms.MultiWidget):
    def decompress(self, value: Any) -> list[Any]:
        return [None, None]


class RangeField(forms.MultiValueField):
    def __init__(self, sign: Field, initial: Any, required: bool = True) -> None:
        ends = (_("Lowest"), _("Highest"))
        inputs = [forms.NumberInput({"step": "any", "aria-label": end}) for end in ends]
        parts = [forms.FloatField(), forms.FloatField()]
        self.sign, self.stored = sign, initial
        label = f"{sign.name} ({sign.unit})" if sign.unit else sign.name
        super().__init__(
            parts,
            label=label,
            widget=_Pair(inputs),
            require_all_fields=False,
            required=required,
            initial=initial and [f"{sign.shown(end):g}" for end in initial],
        )

    def compress(self, ends: list[float]) -> list[float] | None:
        if ends and ends[0] > ends[1]:
            raise forms.ValidationError(_("The lowest value comes first."))
        # An end that was left as it was shown keeps its exact value.
        unchanged = {self.sign.shown(end): end for end in self.stored or ()}
        return [unchanged.get(end, round(end / self.sign.scale, 4)) for end in ends] or None


def _whole(name: str, label: Any, initial: int | None, required: bool = True) -> forms.Field:
    bounds = Limits.model_json_schema()["properties"][name]
    low, high = bounds["minimum"], bounds["maximum"]
    return forms.IntegerField(
        label=label, initial=initial, min_value=low, max_value=high, required=required
    )


def _ticks(label: str, among: Field, initial: list[str]) -> forms.Field:
    return forms.MultipleChoiceField(
        label=label,
        choices=list(among.options.items()),
        initial=initial,
        required=False,
        widget=forms.CheckboxSelectMultiple({"class": "ticks"}),
    )


def groups(local: Local) -> Iterator[tuple[str, str, Fields]]:
    """Each with its title and what it means. The last set of alarms is blank, for a new age."""
    limits = local.limits
    numbers = {name: _whole(name, label, getattr(limits, name)) for name, label in NUMBERS.items()}
    yield _("Ages and delays"), "", numbers
    signs = vital_signs(local.layout("bilan"))
    yield (
        _("Possible vital signs"),
        _("A value outside these is refused."),
        {f"possible.{s.key}": RangeField(s, initial=limits.possible[s.key]) for s in signs},
    )
    for place, age in enumerate([*sorted(limits.safe), None]):
        band = {} if age is None else limits.safe[age]
        fields = {f"safe.{place}": _whole("adult_age", _("From the age of"), age, not place)}
        for sign in signs:
            field = RangeField(sign, initial=band.get(sign.key), required=False)
            fields[f"safe.{place}.{sign.key}"] = field
        title = _("Alarms from age %(age)s") % {"age": age}
        meaning = _("A value outside these is alarming. The oldest set applies to an unknown age.")
        yield _("Alarms for a further age") if age is None else title, meaning, fields
    injury = {field.key: field for field in layout_of("bilan").fields["injuries"].fields}
    minor = {
        f"minor.{key}": _ticks(name, injury["region"], limits.minor_trauma.get(key, []))
        for key, name in injury["nature"].options.items()
    }
    alone = _("Minor only as the patient’s one injury")
    minor["minor_only_alone"] = _ticks(alone, injury["nature"], limits.minor_only_alone)
    yield _("Minor limb trauma"), _("For each injury, the regions in which it is minor."), minor


class PolicyForm(forms.ModelForm[Policy]):
    """The admin adds the fields of `groups`."""

    class Meta:
        model = Policy
        fields = ["letterhead", "glucose_unit"]
        widgets = {"letterhead": forms.Textarea({"rows": 3, "cols": 60})}

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        data = {name: self.cleaned_data[name] for name in (*NUMBERS, "minor_only_alone")}
        data |= {"possible": self._under("possible"), "minor_trauma": self._under("minor")}
        data["safe"] = {}
        for name in self.fields:
            if name.startswith("safe.") and name.count(".") == 1:
                age, band = self.cleaned_data[name], self._under(name)
                if name == "safe.0" and age:
                    self.add_error(name, _("The first set starts at age 0."))
                elif age in data["safe"] or (age is None) == bool(band):
                    self.add_error(name, _("Give an age of its own and its values, or neither."))
                elif band:
                    data["safe"][age] = band
        if not self.errors:
            self.source = yaml.safe_dump(data, default_flow_style=None, sort_keys=False)
            parse(self.source)

    def _under(self, prefix: str) -> dict[str, Any]:
        given = ((name.rpartition("."), value) for name, value in self.cleaned_data.items())
        return {key: value for (start, _dot, key), value in given if start == prefix and value}
