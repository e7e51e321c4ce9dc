from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from places.geometry import Position as Position
from places.geometry import is_no_fix as is_no_fix
from places.geometry import kilometres as kilometres
from places.geometry import position_of as position_of


class Place(models.Model):
    address = models.CharField(_("address"), max_length=300, blank=True)
    municipality = models.CharField(_("municipality"), max_length=100, blank=True)
    latitude = models.FloatField(
        _("latitude"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-90), MaxValueValidator(90)],
    )
    longitude = models.FloatField(
        _("longitude"),
        null=True,
        blank=True,
        validators=[MinValueValidator(-180), MaxValueValidator(180)],
    )

    class Meta:
        abstract = True

    @property
    def position(self) -> Position | None:
        return position_of(self.latitude, self.longitude)

    @property
    def full_address(self) -> str:
        return ", ".join(filter(None, (self.address, self.municipality)))
