"""The administrator's page for the letterhead and the clinical limits."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _

from accounts.admin import CentreScopedAdmin
from accounts.requests import actor

from . import limits
from .actions.policy import save_policy
from .limits_form import PolicyForm, groups
from .models import Policy


@admin.register(Policy)
class PolicyAdmin(CentreScopedAdmin):
    def get_queryset(self, request: HttpRequest) -> QuerySet[Policy]:
        return Policy.objects.filter(centre=actor(request).centre)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        """Until it has saved any, a centre has the shipped limits and no row to list."""
        if self.has_view_permission(request) and not self.get_queryset(request).exists():
            return redirect("admin:paperwork_policy_add")
        return super().changelist_view(request, extra_context)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        shown = [
            (title, {"description": meaning, "fields": list(fields), "classes": ["collapse"]})
            for title, meaning, fields in groups(limits.limits_of(actor(request).centre))
        ]
        warning = _("The shipped limits are usual practice. Have a physician review them.")
        return [(None, {"description": warning, "fields": ["letterhead"]}), *shown]

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        parts = groups(limits.limits_of(actor(request).centre))
        fields = {name: field for *_words, part in parts for name, field in part.items()}
        return type("PolicyForm", (PolicyForm,), fields)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """A centre has one, so adding it again starts from it and changes it."""
        return {"letterhead": limits.policy_of(actor(request).centre).letterhead}

    def save_model(self, request: HttpRequest, obj: Policy, form: Any, change: bool) -> None:
        user, values = actor(request), {"letterhead": obj.letterhead, "limits": form.source}
        obj.pk, obj.centre = save_policy(user, user.centre, values).pk, user.centre
