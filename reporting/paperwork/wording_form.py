"""A centre's logo and its own words, as fields of the admin."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from accounts.models import Centre
from protocols.wording import text

from . import letterhead
from .layout import layout_of
from .local import PLACEHOLDER, Local
from .models import Form, Logo

PREFIX = "wording."
Fields = dict[str, forms.Field]


class LogoField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Logo | None:
        file = super().clean(data, initial)
        if file and file.size > letterhead.LOGO_MB * 2**20:
            message = _("The file is larger than the limit of %(limit)s MB.")
            raise forms.ValidationError(message % {"limit": letterhead.LOGO_MB})
        return letterhead.as_logo(file.read()) if file else None


class WordsField(forms.CharField):
    """It is labelled with the shipped words that it replaces."""

    def __init__(self, shipped: str, own: str) -> None:
        self.placeholders = set(PLACEHOLDER.findall(shipped))
        is_long = len(shipped) > 70
        widget = (
            forms.Textarea({"rows": 3, "cols": 70}) if is_long else forms.TextInput({"size": 50})
        )
        super().__init__(
            label=shipped, initial=own, required=False, max_length=1000 if is_long else 150
        )
        self.widget = widget

    def validate(self, value: str) -> None:
        if value and set(PLACEHOLDER.findall(value)) != self.placeholders:
            names = " ".join(f"{{{name}}}" for name in sorted(self.placeholders)) or "–"
            message = _("Keep these words in braces, and add no other: %(names)s")
            raise forms.ValidationError(message % {"names": names})


def logo_fields(has_one: bool) -> Fields:
    limit = _("PNG or JPEG, up to %(limit)s MB.") % {"limit": letterhead.LOGO_MB}
    label = _("Replace the logo") if has_one else _("Logo")
    fields: Fields = {"new_logo": LogoField(label=label, help_text=limit, required=False)}
    if has_one:
        fields["no_logo"] = forms.BooleanField(label=_("Remove the logo"), required=False)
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
        return {PREFIX + key: WordsField(text(w), own.get(key, "")) for key, w in shipped.items()}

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
