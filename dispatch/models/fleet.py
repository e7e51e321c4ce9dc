"""What a centre can send, from where, and to which hospitals."""

from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from accounts.models import Centre
from audit.history import Tracked

from .places import Place


class PartOfCentre(Tracked):
    centre = models.ForeignKey(Centre, models.PROTECT, related_name="+")
    name = models.CharField(_("name"), max_length=100)
    is_active = models.BooleanField(_("active"), default=True)

    class Meta:
        abstract = True
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["centre", "name"], name="one_%(class)s_a_name")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def audit_subject(self) -> str:
        return self.centre.audit_subject


class Station(PartOfCentre, Place):
    hosts_smur = models.BooleanField(_("a SMUR is based in its town"), default=False)

    class Meta(PartOfCentre.Meta):
        verbose_name = _("station")
        verbose_name_plural = _("stations")


class Hospital(PartOfCentre, Place):
    phone = models.CharField(_("phone"), max_length=100, blank=True)
    # Keys of the rulebook's capabilities.
    capabilities = ArrayField(
        models.CharField(max_length=80), verbose_name=_("capabilities"), default=list, blank=True
    )
    # User ids, as for a unit's crew.
    staff = ArrayField(
        models.BigIntegerField(), verbose_name=_("staff"), default=list, db_default=[], blank=True
    )

    class Meta(PartOfCentre.Meta):
        verbose_name = _("hospital")
        verbose_name_plural = _("hospitals")


class Commune(PartOfCentre):
    # The name as `communes.name_key` reduces it.
    name_key = models.CharField(max_length=300)
    code = models.CharField(
        _("code"),
        max_length=10,
        blank=True,
        help_text=_("Such as its INSEE or NIS code. It tells apart communes that share a name."),
        default="",
        db_default="",
    )
    station = models.ForeignKey(
        Station, models.PROTECT, null=True, blank=True, verbose_name=_("station")
    )
    # Ids, as for a unit's crew.
    hospitals = ArrayField(
        models.BigIntegerField(),
        verbose_name=_("priority emergency departments"),
        default=list,
        blank=True,
    )

    class Meta(PartOfCentre.Meta):
        verbose_name = _("commune")
        verbose_name_plural = _("communes")
        constraints = [
            models.UniqueConstraint(
                fields=["centre", "name_key", "code"], name="one_commune_a_name_and_code"
            )
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.code not in self.name else self.name


class Unit(PartOfCentre):
    """Its name is its call sign. Whether it is busy is known from its engagements alone."""

    # The key of one of the rulebook's resources.
    kind = models.CharField(_("kind"), max_length=80)
    station = models.ForeignKey(Station, models.PROTECT, verbose_name=_("station"))
    in_service = models.BooleanField(_("in service"), default=True)
    # An array of user ids, since history would not see a many-to-many table change.
    crew = ArrayField(models.BigIntegerField(), verbose_name=_("crew"), default=list, blank=True)

    class Meta(PartOfCentre.Meta):
        verbose_name = _("unit")
        verbose_name_plural = _("units")
