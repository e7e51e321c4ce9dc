from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts.requests import actor
from dispatch.admin.fleet import EntryAdmin, EntryForm

from .actions import partners
from .identifiers import own_id
from .models import Partner


class PartnerForm(EntryForm):
    secret = forms.RegexField(
        r"\A[!-~]+\Z",
        label=_("Token that it gave this centre"),
        help_text=_("It is never shown again. Leave it empty to keep it."),
        required=False,
        strip=True,
        max_length=500,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
    )
    new_token = forms.BooleanField(
        label=_("Issue it a token"),
        help_text=_("With this it can post messages here. Its earlier token stops working."),
        required=False,
    )

    def clean_hub_id(self) -> str:
        hub_id: str = self.cleaned_data["hub_id"]
        if Partner.objects.filter(centre=self.centre, hub_id=hub_id).exclude(pk=self.instance.pk):
            raise forms.ValidationError(_("This is already in use at your centre."))
        return hub_id


@admin.register(Partner)
class PartnerAdmin(EntryAdmin):
    form = PartnerForm
    fields = [
        "name",
        "hub_id",
        "own_id",
        "endpoint",
        "secret",
        "new_token",
        "kept_informed",
        "is_active",
    ]
    list_display = ["name", "hub_id", "endpoint", "kept_informed", "is_active"]

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        return {"own_id": own_id(actor(request).centre), "new_token": True}

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        values = dict(form.cleaned_data)
        secret, new_token = values.pop("secret"), values.pop("new_token")
        partner = partners.save_partner(actor(request), values, secret, obj.pk)
        obj.pk = partner.pk
        obj.token = partners.issue_token(actor(request), partner) if new_token else ""

    def response_add(self, request: HttpRequest, obj: Any, *args: Any, **kwargs: Any) -> Any:
        return self._token_page(request, obj) or super().response_add(request, obj, *args, **kwargs)

    def response_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        return self._token_page(request, obj) or super().response_change(request, obj)

    def _token_page(self, request: HttpRequest, obj: Any) -> HttpResponse | None:
        """Not as one of the admin's messages, which would put the token in a cookie."""
        if not obj.token:
            return None
        url = request.build_absolute_uri(reverse("api:hub-receive"))
        context = {**self.admin_site.each_context(request), "title": obj.name, "subtitle": None}
        return render(request, "exchange/token.html", context | {"partner": obj, "url": url})
