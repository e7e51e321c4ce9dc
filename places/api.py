"""Find an address, and time a journey by road."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.requests import actor

from .atlas import PATIENTLY, Atlas
from .entries import Kind
from .geometry import Position, position_of

MAX_QUERY = 400
MAX_ORIGINS = 150


class PlaceQuerySerializer(serializers.Serializer[Any]):
    q = serializers.CharField(
        max_length=MAX_QUERY,
        default="",
        allow_blank=True,
        help_text="An address, a named place or a crossroads, as it is typed.",
    )


class MatchSerializer(serializers.Serializer[Any]):
    label = serializers.CharField()  # type: ignore[assignment]
    kind = serializers.CharField(help_text=", ".join(Kind))
    address = serializers.CharField(help_text="The label without its town.")
    number = serializers.CharField()
    street = serializers.CharField()
    municipality = serializers.CharField()
    postcode = serializers.CharField()
    locality = serializers.CharField(help_text="The village or former commune.")
    latitude = serializers.FloatField()
    longitude = serializers.FloatField()
    number_unknown = serializers.BooleanField(help_text="The position is then a neighbour's.")
    several_towns = serializers.BooleanField(help_text="Another town has this street too.")
    certain = serializers.BooleanField(help_text="It fits clearly better than any other.")
    details = serializers.CharField(help_text="What was typed about the flat or the floor.")
    unexplained = serializers.CharField(help_text="Words that fit nothing, such as another town.")


class PositionField(serializers.CharField):
    def to_internal_value(self, data: Any) -> Any:
        try:
            latitude, longitude = map(float, data.split(","))
        except ValueError:
            latitude = longitude = float("nan")
        if not (abs(latitude) <= 90 and abs(longitude) <= 180):
            message = _("Give a latitude and a longitude in degrees, such as 50.46,4.86.")
            raise serializers.ValidationError(message)
        return latitude, longitude


class TravelQuerySerializer(serializers.Serializer[Any]):
    to = PositionField(help_text="`latitude,longitude`")

    def get_fields(self) -> dict[str, Any]:
        origins = serializers.ListField(
            child=PositionField(), min_length=1, max_length=MAX_ORIGINS, help_text="Repeat it."
        )
        return super().get_fields() | {"from": origins}


def _asked(shape: type[serializers.Serializer[Any]], request: Request) -> dict[str, Any]:
    serializer = shape(data=request.query_params)
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


class Places(views.APIView):
    @extend_schema(
        parameters=[PlaceQuerySerializer],
        responses=inline_serializer("Places", {"results": MatchSerializer(many=True)}),
    )
    def get(self, request: Request) -> Response:
        """Suggest addresses, best first. With no good match, or no map, there is none."""
        text = _asked(PlaceQuerySerializer, request)["q"]
        found = Atlas(actor(request).centre_id, PATIENTLY).search(text)
        return Response({"results": MatchSerializer(found, many=True).data})


class TravelTimes(views.APIView):
    @extend_schema(
        parameters=[TravelQuerySerializer],
        responses=inline_serializer(
            "TravelTimes",
            {"seconds": serializers.ListField(child=serializers.IntegerField(allow_null=True))},
        ),
    )
    def get(self, request: Request) -> Response:
        """Seconds by road from each origin, in the order given. Null where there is no route."""
        asked = _asked(TravelQuerySerializer, request)
        origins: list[Position | None] = [position_of(*origin) for origin in asked["from"]]
        atlas = Atlas(actor(request).centre_id, PATIENTLY)
        journeys = atlas.journeys(position_of(*asked["to"]), origins)
        return Response({"seconds": [journey.seconds for journey in journeys]})


urlpatterns = [
    path("places/", Places.as_view(), name="places"),
    path("travel-times/", TravelTimes.as_view(), name="travel-times"),
]
