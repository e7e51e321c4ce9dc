from typing import ClassVar
from zoneinfo import ZoneInfo, available_timezones

import phonenumbers
from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.contrib.postgres.fields import ArrayField
from django.core.exceptions import PermissionDenied, ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from audit.history import Tracked, TrackedQuerySet

from .roles import PERMISSIONS, Permission, Role


def validate_time_zone(name: str) -> None:
    if name not in available_timezones():
        raise ValidationError(_("Enter a time zone such as Europe/Brussels."))


def validate_phone_region(region: str) -> None:
    if region not in phonenumbers.SUPPORTED_REGIONS:
        raise ValidationError(_("Enter a country code such as BE."))


class Centre(Tracked):
    code = models.CharField(
        _("code"), max_length=6, unique=True, validators=[RegexValidator(r"\A[A-Z0-9]{2,6}\Z")]
    )
    name = models.CharField(_("name"), max_length=100)
    rulebook = models.SlugField(_("rulebook"), db_index=False)
    time_zone = models.CharField(_("time zone"), max_length=64, validators=[validate_time_zone])
    language = models.CharField(_("language"), max_length=2, choices=settings.LANGUAGES)
    phone_region = models.CharField(
        _("phone region"), max_length=2, validators=[validate_phone_region]
    )
    emergency_number = models.CharField(
        _("number that patients are told to call"),
        max_length=40,
        blank=True,
        validators=[
            RegexValidator(
                r"\A\+?[0-9][0-9 .-]*(, *\+?[0-9][0-9 .-]*)*\Z",
                _("Enter a number, or several with commas between them."),
            )
        ],
        help_text=_("Leave it empty for the usual number in the centre’s country."),
        default="",
        db_default="",
    )
    partner = models.CharField(
        _("service to keep informed"),
        max_length=40,
        blank=True,
        help_text=_(
            "Such as SAMU 01. Every alert, requalification and outcome is then owed to it."
        ),
    )
    ring_seconds = models.PositiveSmallIntegerField(
        _("seconds before an unanswered call rings for everyone"),
        default=20,
        validators=[MinValueValidator(1), MaxValueValidator(600)],
        help_text=_("After twice as long, the supervisor is alerted."),
    )
    callback_retry = models.PositiveSmallIntegerField(
        _("minutes before an unanswered callback is tried again"),
        default=2,
        validators=[MinValueValidator(1), MaxValueValidator(240)],
    )
    callback_attempts = models.PositiveSmallIntegerField(
        _("unanswered attempts before the supervisor is alerted"),
        default=3,
        validators=[MinValueValidator(1), MaxValueValidator(20)],
    )
    callback_grace = models.PositiveSmallIntegerField(
        _("minutes that a callback may be overdue before the supervisor is alerted"),
        default=10,
        validators=[MinValueValidator(1), MaxValueValidator(240)],
    )
    second_factor_roles = ArrayField(
        models.CharField(max_length=30),
        verbose_name=_("roles that need a second factor"),
        default=list,
        blank=True,
    )
    idle_minutes = models.PositiveSmallIntegerField(
        _("minutes without activity before a person is signed out"),
        default=60,
        validators=[MinValueValidator(5), MaxValueValidator(720)],
        help_text=_("Never during a call or a mission, nor while the board is open."),
    )

    class Meta:
        verbose_name = _("centre")
        verbose_name_plural = _("centres")

    def __str__(self) -> str:
        return self.name

    @property
    def audit_subject(self) -> str:
        return f"centre:{self.code}"

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class UserManager(BaseUserManager["User"]):
    def get_queryset(self) -> models.QuerySet["User"]:
        return TrackedQuerySet(self.model, using=self._db).select_related("centre")


class User(Tracked, AbstractBaseUser):
    class Profession(models.TextChoices):
        NURSE = "nurse", _("Nurse")
        DOCTOR = "doctor", _("Doctor")

    username = models.CharField(
        _("username"), max_length=80, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(_("full name"), max_length=100)
    centre = models.ForeignKey(Centre, models.PROTECT, verbose_name=_("centre"))
    roles = ArrayField(
        models.CharField(max_length=30, choices=Role.choices), verbose_name=_("roles")
    )
    profession = models.CharField(
        _("profession"),
        max_length=20,
        choices=Profession.choices,
        blank=True,
        help_text=_("Only someone recorded as a nurse or a doctor can sign a form as one."),
        default="",
        db_default="",
    )
    is_active = models.BooleanField(_("active"), default=True)
    oidc_subject = models.CharField(
        _("identifier at the identity provider"),
        max_length=255,
        blank=True,
        help_text=_("Vigie shows it to the person when they first try single sign-on."),
    )
    last_login = None

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        constraints = [
            models.UniqueConstraint(
                fields=["oidc_subject"],
                condition=~models.Q(oidc_subject=""),
                name="one_user_an_identity",
                violation_error_message=_("Another user already has this identifier."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.full_name} ({self.username})"

    @property
    def audit_subject(self) -> str:
        return f"user:{self.username}"

    @property
    def permissions(self) -> set[Permission]:
        roles = self.roles if self.is_active else []
        return {permission for role in roles for permission in PERMISSIONS[role]}

    @property
    def may(self) -> dict[str, bool]:
        """For templates: `user.may.work_cases`."""
        held = self.permissions
        return {permission.name.lower(): permission in held for permission in Permission}

    @property
    def signs_as(self) -> str:
        """A profession, or blank. A role that only a doctor holds records it too."""
        is_doctor = {Role.DOCTOR, Role.DUTY_DOCTOR} & set(self.roles)
        return self.profession or (self.Profession.DOCTOR.value if is_doctor else "")

    @property
    def is_partner(self) -> bool:
        """Another service's account, which has a token for one route and no pages."""
        return Role.PARTNER in self.roles

    @property
    def needs_second_factor(self) -> bool:
        return any(role in self.centre.second_factor_roles for role in self.roles)

    @property
    def role_names(self) -> str:
        return ", ".join(str(Role(role).label) for role in self.roles)

    def require(self, permission: Permission, centre_id: int | None = None) -> None:
        if permission not in self.permissions or centre_id not in (None, self.centre_id):
            raise PermissionDenied(_("Your role does not allow this."))


class RepeatableRequest(models.Model):
    """The answer given to an Idempotency-Key. It is a cache, no part of the record."""

    user = models.ForeignKey(User, models.PROTECT, related_name="+", db_index=False)
    key = models.CharField(max_length=200)
    fingerprint = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField()
    body = models.TextField()
    at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_a_key")]

    def __str__(self) -> str:
        return self.key


class SecondFactor(models.Model):
    """A user's authenticator. It has no history, which would keep its secrets for ever."""

    user = models.OneToOneField(User, models.PROTECT, primary_key=True, related_name="+")
    encrypted_seed = models.TextField()
    # No code of this half-minute, or of an earlier one, is taken again.
    last_step = models.BigIntegerField()
    recovery_digests = ArrayField(models.CharField(max_length=64))

    def __str__(self) -> str:
        return str(self.user)


class Strike(models.Model):
    """A failed attempt to sign in, counted against one limit until it is old."""

    counter = models.CharField(max_length=64, db_index=True)
    user = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    # This is the one that reached the limit.
    locks = models.BooleanField()
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.counter


class TokenName(models.Model):
    """What a token is for. Those of partners and of the demo have none."""

    token = models.OneToOneField(
        "knox.AuthToken", models.CASCADE, primary_key=True, related_name="name"
    )
    text = models.CharField(max_length=100)

    def __str__(self) -> str:
        return self.text
