"""The administrator's page for a centre's letterhead, words, units and clinical limits."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.translation import gettext as _

from accounts.admin import CentreScopedAdmin
from accounts.requests import actor
from protocols.uploads import accepts_uploads

from . import letterhead, limits, limits_form, wording_form
from .actions.policy import save_policy
from .limits_form import PolicyForm
from .local import Local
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

    def get_urls(self) -> list[URLPattern]:
        urls = super().get_urls()
        for url in urls:
            accepts_uploads(letterhead.LOGO_MB)(url.callback)
        return urls

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        shown = [
            (title, {"description": meaning, "fields": list(fields), "classes": ["collapse"]})
            for title, meaning, fields in _groups(request)
        ]
        warning = _("The shipped limits are usual practice. Have a physician review them.")
        first = ["letterhead", *_logo_fields(request), "glucose_unit"]
        return [(None, {"description": warning, "fields": first}), *shown]

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        fields = {name: field for *_words, part in _groups(request) for name, field in part.items()}
        return type("PolicyForm", (PolicyForm,), fields | _logo_fields(request))

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """A centre has one, so adding it again starts from it and changes it."""
        policy = limits.policy_of(actor(request).centre)
        return {"letterhead": policy.letterhead, "glucose_unit": policy.glucose_unit}

    def save_model(self, request: HttpRequest, obj: Policy, form: Any, change: bool) -> None:
        user, given = actor(request), form.cleaned_data
        values = {
            "letterhead": obj.letterhead,
            "glucose_unit": obj.glucose_unit,
            "limits": form.source,
            "wording": wording_form.changed(limits.policy_of(user.centre).wording, given),
        }
        if given.get("no_logo"):
            values["logo"] = ""
        saved = save_policy(user, user.centre, values, given["new_logo"])
        obj.pk, obj.centre = saved.pk, user.centre


def _groups(request: HttpRequest) -> list[tuple[str, str, wording_form.Fields]]:
    centre = actor(request).centre
    return [*limits_form.groups(Local(centre)), *wording_form.groups(centre)]


def _logo_fields(request: HttpRequest) -> wording_form.Fields:
    return wording_form.logo_fields(limits.policy_of(actor(request).centre).logo)
