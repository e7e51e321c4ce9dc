"""The administrator's pages. They save through the same actions as everything else."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.password_validation import validate_password
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from . import actions, emergency
from .models import Centre, User
from .requests import actor
from .roles import Permission, Role
from .sign_in import attempts

STAFF_ROLES = [(role.value, role.label) for role in Role if role != Role.PARTNER]


class CentreScopedAdmin(admin.ModelAdmin[Any]):
    actions = None

    def has_module_permission(self, request: HttpRequest) -> bool:
        user = request.user
        return isinstance(user, User) and Permission.MANAGE_CENTRE in user.permissions

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_module_permission(request)

    has_change_permission = has_add_permission = has_view_permission

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False


class CentreForm(forms.ModelForm[Centre]):
    second_factor_roles = forms.MultipleChoiceField(
        label=_("Roles that need a second factor"),
        help_text=_("Those who take calls or crew a unit are asked at their next sign-in."),
        required=False,
        choices=STAFF_ROLES,
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        usual = emergency.usual_numbers(self.instance.phone_region)
        self.fields["emergency_number"].widget.attrs["placeholder"] = ", ".join(usual)


@admin.register(Centre)
class CentreAdmin(CentreScopedAdmin):
    form = CentreForm
    list_display = ["name", "code", "rulebook"]
    readonly_fields = ["code", "rulebook"]

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def get_queryset(self, request: HttpRequest) -> QuerySet[Centre]:
        return Centre.objects.filter(pk=actor(request).centre_id)

    def save_model(self, request: HttpRequest, obj: Centre, form: Any, change: bool) -> None:
        actions.update_centre(actor(request), obj, form.cleaned_data)


class UserForm(forms.ModelForm[User]):
    roles = forms.MultipleChoiceField(
        label=_("Roles"),
        choices=STAFF_ROLES,
        widget=forms.CheckboxSelectMultiple,
    )
    new_password = forms.CharField(
        label=_("New password"),
        required=False,
        strip=False,
        max_length=200,
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}),
        validators=[validate_password],
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        linked = "oidc_subject" in self.fields and self.data.get("oidc_subject", "").strip()
        self.fields["new_password"].required = not (self.instance.pk or linked)

    def clean(self) -> None:
        super().clean()
        user, data = self.instance, self.cleaned_data
        stays = data.get("is_active") and Role.ADMINISTRATOR in data.get("roles", [])
        if user.pk and Permission.MANAGE_CENTRE in user.permissions and not stays:
            others = User.objects.filter(centre=user.centre, is_active=True).exclude(pk=user.pk)
            if not others.filter(roles__contains=[Role.ADMINISTRATOR]).exists():
                raise forms.ValidationError(_("A centre must keep one active administrator."))


@admin.register(User)
class UserAdmin(CentreScopedAdmin):
    form = UserForm
    list_display = ["username", "full_name", "role_names", "is_active", "sign_in"]
    search_fields = ["username", "full_name"]
    ordering = ["username"]

    @admin.display(description=_("roles"))
    def role_names(self, user: User) -> str:
        return user.role_names

    @admin.display(description=_("Sign-in"))
    def sign_in(self, user: User) -> str:
        label = _("Locked") if attempts.is_locked(user) else _("Second factor and tokens")
        return format_html('<a href="{}">{}</a>', reverse("staff-member", args=[user.pk]), label)

    def get_fields(self, request: HttpRequest, obj: Any = None) -> list[Any]:
        fields = ["username", "full_name", "roles", "profession", "is_active", "new_password"]
        return fields + ["oidc_subject"] * bool(settings.OIDC_ISSUER) + ["sign_in"] * bool(obj)

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> list[str]:
        # The username names the user's audit chain.
        return ["username", "sign_in"] if obj else []

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        staff = User.objects.exclude(roles__contains=[Role.PARTNER])
        return staff.filter(centre=actor(request).centre)

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        administrator = actor(request)
        values = dict(form.cleaned_data)
        password = values.pop("new_password")
        if not change:
            centre = administrator.centre
            obj.pk = actions.create_user(administrator, centre, values, password or None).pk
            return
        user = actions.update_user(administrator, obj, values, password)
        if password and user == administrator:
            update_session_auth_hash(request, user)
