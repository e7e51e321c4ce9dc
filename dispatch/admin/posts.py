"""The administrator's page for GP posts."""

import re
from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from accounts.roles import Role
from dispatch.models import Post

from .fleet import PLACE, EntryForm, SiteAdmin

MAX_NAME = 100


class AreaField(forms.CharField):
    widget = forms.Textarea({"rows": 6})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        names = [name.strip() for name in re.split(r"[\r\n\t,;]", super().clean(value))]
        if any(len(name) > MAX_NAME for name in names):
            raise forms.ValidationError(_("Write one municipality a line."))
        return list(dict.fromkeys(filter(None, names)))


class PostForm(EntryForm):
    kind = forms.ChoiceField(
        label=_("Kind"), help_text=_("The desk offers this post when a case needs this resource.")
    )
    area = AreaField(
        label=_("Area"),
        required=False,
        help_text=_("Its municipalities, one a line. A lone post with none takes every case."),
    )
    doctors = forms.TypedMultipleChoiceField(
        label=_("Duty doctors"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("They see the patients who are sent to this post, and no others."),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.offer("kind", "resources", [self.instance.kind])
        fields: Any = self.fields
        fields["kind"].choices = [("", ""), *fields["kind"].choices]
        self.offer_staff("doctors", Role.DUTY_DOCTOR)

    def clean_is_active(self) -> bool:
        active: bool = self.cleaned_data["is_active"]
        if self.instance.pk and not active and self.instance.referrals.filter(ended_at=None):
            raise forms.ValidationError(_("This post still has patients. Take them back first."))
        return active


@admin.register(Post)
class PostAdmin(SiteAdmin):
    form = PostForm
    fields = ["name", "kind", *PLACE, "phone", "area", "doctors", "accept_minutes", "is_active"]
    list_display = ["name", "municipality", "phone", "is_active"]
