from math import asin, cos, radians, sin, sqrt

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

EARTH_DIAMETER_KM = 12_742

Position = tuple[float, float]


def is_no_fix(latitude: object, longitude: object) -> bool:
    """A phone that does not know where it is reports 0, 0."""
    return all(isinstance(n, int | float) and abs(n) < 0.01 for n in (latitude, longitude))


def position_of(latitude: float | None, longitude: float | None) -> Position | None:
    if latitude is None or longitude is None or is_no_fix(latitude, longitude):
        return None
    return latitude, longitude


def kilometres(one: Position | None, other: Position | None) -> float | None:
    """In a straight line, where both are known."""
    if one is None or other is None:
        return None
    lat1, lon1, lat2, lon2 = map(radians, (*one, *other))
    half = sin((lat2 - lat1) / 2) ** 2 + cos(lat1) * cos(lat2) * sin((lon2 - lon1) / 2) ** 2
    return EARTH_DIAMETER_KM * asin(min(sqrt(half), 1))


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
