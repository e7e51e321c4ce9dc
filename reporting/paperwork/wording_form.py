"""A centre's logo and its own words, as fields of the admin."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.html import escape, format_html
from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from accounts.models import Centre
from protocols.wording import text

from . import letterhead
from .layout import layout_of
from .local import PLACEHOLDER, Local
from .models import Form, Logo

PREFIX = "wording."
# What each of a country's `words` is for.
PURPOSES = {
    "control": gettext_lazy("Whom a crew calls on the radio"),
    "alarm": gettext_lazy("What to do on a warning sign"),
    "help_requested": gettext_lazy("Once medical help is requested"),
    "request_help": gettext_lazy("Button that requests medical help"),
    "radio_alarm": gettext_lazy("Said on the radio on a warning sign"),
    "cannot_refuse": gettext_lazy("What to do when a patient cannot refuse"),
    "bilan_title": Form.Kind.BILAN.label,
    "bilan_medical_title": Form.Kind.MEDICAL.label,
    "refusal_title": Form.Kind.REFUSAL.label,
    "patient": gettext_lazy("Above the patient’s signature"),
    "chief": gettext_lazy("Above the crew’s signature"),
    "declaration": gettext_lazy("What a patient who refuses signs"),
    "attestation": gettext_lazy("What is signed if the patient will not sign"),
    "not_final": gettext_lazy("Last advice of a refusal"),
}
Fields = dict[str, forms.Field]


class LogoField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Logo | None:
        file = super().clean(data, initial)
        if file and file.size > letterhead.LOGO_MB * 2**20:
            message = _("The file is larger than the limit of %(limit)s MB.")
            raise forms.ValidationError(message % {"limit": letterhead.LOGO_MB})
        return letterhead.as_logo(file.read()) if file else None


class WordsField(forms.CharField):
    """It is labelled with its purpose, or else with the shipped words that it replaces."""

    def __init__(self, shipped: str, own: str, purpose: Any = None) -> None:
        self.placeholders = set(PLACEHOLDER.findall(shipped))
        is_long = len(shipped) > 70
        super().__init__(
            label=purpose or shipped,
            help_text=escape(shipped) if purpose else "",
            initial=own,
            required=False,
            max_length=1000 if is_long else 150,
            widget=forms.Textarea({"rows": 3}) if is_long else forms.TextInput({"size": 50}),
        )

    def validate(self, value: str) -> None:
        if value and set(PLACEHOLDER.findall(value)) != self.placeholders:
            names = " ".join(f"{{{name}}}" for name in sorted(self.placeholders)) or "–"
            message = _("Keep these words in braces, and add no other: %(names)s")
            raise forms.ValidationError(message % {"names": names})


def logo_fields(logo: str) -> Fields:
    limit = _("PNG or JPEG, up to %(limit)s MB.") % {"limit": letterhead.LOGO_MB}
    label = _("Replace the logo") if logo else _("Logo")
    fields: Fields = {"new_logo": LogoField(label=label, help_text=limit, required=False)}
    if logo:
        picture = format_html(
            '<img src="data:image/png;base64,{}" height="60" alt="">', letterhead.encoded(logo)
        )
        label = _("Remove the logo")
        fields["no_logo"] = forms.BooleanField(label=label, help_text=picture, required=False)
    return fields


def groups(centre: Centre) -> Iterator[tuple[str, str, Fields]]:
    """Each with its title and what it means. They are in the administrator's language."""
    local = Local(centre)
    own = local.policy.wording.get(get_language(), {})
    meaning = _(
        "Type what your centre says instead, or leave it empty. For another language, switch to it"
        " and come back here."
    )

    def fields(shipped: dict[str, dict[str, str]]) -> Fields:
        return {
            PREFIX + key: WordsField(text(words), own.get(key, ""), PURPOSES.get(key))
            for key, words in shipped.items()
        }

    yield _("Wording of the papers and the radio"), meaning, fields(local.country.words)
    for kind in local.country.forms:
        names = {f"{kind}.{f.key}": f.label for f in layout_of(kind).fields.values() if f.asked}
        labels = {
            name: local.country.labels.get(name, label)
            for name, label in names.items()
            if name not in local.country.not_asked
        }
        yield _("Labels: %(form)s") % {"form": Form.Kind(kind).label}, meaning, fields(labels)


def changed(wording: dict[str, Any], cleaned: dict[str, Any]) -> dict[str, Any]:
    """The stored wording, with that of the active language replaced."""
    typed = {name: words for name, words in cleaned.items() if name.startswith(PREFIX) and words}
    own = {name.removeprefix(PREFIX): words for name, words in typed.items()}
    languages = wording | {str(get_language()): own}
    return {code: words for code, words in languages.items() if words}
