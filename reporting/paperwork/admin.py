"""The administrator's page for the letterhead and the clinical limits."""

from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from accounts.admin import CentreScopedAdmin
from accounts.requests import actor

from . import limits
from .actions.policy import save_policy
from .models import Policy


class PolicyForm(forms.ModelForm[Policy]):
    class Meta:
        model = Policy
        fields = ["letterhead", "limits"]
        widgets = {
            "letterhead": forms.Textarea({"rows": 3, "cols": 60}),
            "limits": forms.Textarea({"rows": 45, "cols": 150, "spellcheck": "false"}),
        }

    def clean_limits(self) -> str:
        source: str = self.cleaned_data["limits"]
        limits.parse(source)
        return source


@admin.register(Policy)
class PolicyAdmin(CentreScopedAdmin):
    form = PolicyForm

    def get_queryset(self, request: HttpRequest) -> QuerySet[Policy]:
        return Policy.objects.filter(centre=actor(request).centre)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """A centre has one, so adding it again starts from it and changes it."""
        policy = limits.policy_of(actor(request).centre)
        return {"letterhead": policy.letterhead, "limits": policy.limits}

    def save_model(self, request: HttpRequest, obj: Policy, form: Any, change: bool) -> None:
        user = actor(request)
        obj.pk, obj.centre = save_policy(user, user.centre, form.cleaned_data).pk, user.centre
