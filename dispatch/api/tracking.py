"""A unit's position, from its crew's page or from its tracker."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import RefusesUnknownFields, read
from accounts.requests import actor
from dispatch.access import own_units
from dispatch.actions import tracking

from . import devices


class NumberField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if (value := devices.number(data)) is None:
            self.fail("invalid")
        return value


class MomentField(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> Any:
        if (read := devices.moment(value)) is None:
            message = _("Give seconds or milliseconds since 1970, or an ISO 8601 time.")
            raise serializers.ValidationError(message)
        return read


class PositionSerializer(RefusesUnknownFields):
    latitude = NumberField(min_value=-90, max_value=90)
    longitude = NumberField(min_value=-180, max_value=180)
    accuracy = NumberField(required=False, allow_null=True, min_value=0, help_text="In metres.")
    at = MomentField(required=False, help_text="When it was measured.")


class OsmAndSerializer(serializers.Serializer[Any]):
    lat = NumberField(min_value=-90, max_value=90, source="latitude")
    lon = NumberField(min_value=-180, max_value=180, source="longitude")
    accuracy = NumberField(required=False, help_text="In metres.")
    timestamp = MomentField(required=False, source="at", help_text="Or s, or ms, since 1970.")


class UsedSerializer(serializers.Serializer[Any]):
    used = serializers.BooleanField()
    detail = serializers.CharField(allow_blank=True, help_text="Why it is not used.")


def _used(objection: str) -> Response:
    return Response({"used": not objection, "detail": objection})


class CrewPosition(views.APIView):
    @extend_schema(request=PositionSerializer, responses=UsedSerializer)
    def post(self, request: Request, pk: int) -> Response:
        """Report where the unit is. Only its own crew may."""
        user = actor(request)
        unit = get_object_or_404(own_units(user), pk=pk)
        return _used(tracking.report_by_crew(user, unit, **read(PositionSerializer, request)))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int) -> Response:
        """Forget the position that the crew last reported."""
        user = actor(request)
        tracking.stop_sharing(user, get_object_or_404(own_units(user), pk=pk))
        return Response(status=204)


_TOKEN = OpenApiParameter("token", description="The unit's own, issued in the admin.")


class OsmAnd(views.APIView):
    authentication_classes = permission_classes = ()
    parser_classes = devices.PARSERS

    @extend_schema(parameters=[_TOKEN, OsmAndSerializer], responses=UsedSerializer)
    def get(self, request: Request) -> Response:
        """Report a tracker's position, by the OsmAnd protocol. The token says which unit it is."""
        fields = devices.fields_of(request)
        # Some trackers can be given nothing but an identifier, which must then be the token.
        named = (fields.get(name) for name in ("token", "id", "deviceid", "device_id"))
        unit = tracking.unit_with_token([*devices.tokens_in(request), *map(str, named)])
        if unit is None:
            refusal = {"detail": _("This is not the token of a unit’s tracker.")}
            return Response(refusal, 401, headers={"WWW-Authenticate": "Token"})
        serializer = OsmAndSerializer(data=_flattened(fields))
        serializer.is_valid(raise_exception=True)
        values = serializer.validated_data
        # A tracker that cannot tell its accuracy gives -1.
        values["accuracy"] = max(values.get("accuracy", 0), 0)
        return _used(tracking.report_by_tracker(unit, **values))

    @extend_schema(parameters=[_TOKEN], request=OsmAndSerializer, responses=UsedSerializer)
    def post(self, request: Request) -> Response:
        """The same, as a form or as JSON with `location.coords`."""
        return self.get(request)


def _flattened(fields: dict[str, Any]) -> dict[str, Any]:
    location = fields.get("location")
    if isinstance(location, dict) and isinstance(coords := location.get("coords"), dict):
        fields = {
            "lat": coords.get("latitude"),
            "lon": coords.get("longitude"),
            "accuracy": coords.get("accuracy"),
            "timestamp": location.get("timestamp"),
        }
    elif isinstance(location, str):
        fields = dict(zip(("lat", "lon"), location.split(","), strict=False)) | fields
    return {name: value for name, value in fields.items() if value not in (None, "")}
