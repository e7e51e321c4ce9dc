"""Advanced Mobile Location: the position that a phone sends when it dials an emergency number."""

from datetime import timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, parsers, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.authentication import TokenAuthentication, TokenScheme
from accounts.requests import actor
from audit.passes import run_steps
from dispatch import phones
from dispatch.actions import caller_positions
from places.geometry import position_of

from . import devices
from .calls import TelephoneView
from .tracking import UsedSerializer

# In metres.
WIDEST_RADIUS = 1_000_000
# A time further off than this comes from a phone whose clock is not set.
PLAUSIBLE_AGE = timedelta(days=1)


class AmlSerializer(serializers.Serializer[Any]):
    device_number = serializers.CharField(required=False)
    location_latitude = serializers.FloatField(required=False)
    location_longitude = serializers.FloatField(required=False)
    location_accuracy = serializers.FloatField(required=False, help_text="In metres.")
    location_time = serializers.IntegerField(required=False, help_text="Milliseconds since 1970.")
    location_source = serializers.CharField(required=False)
    location_floor = serializers.CharField(required=False)


class GatewayAuthentication(TokenAuthentication):
    def authenticate(self, request: Request) -> Any:
        tokens = devices.tokens_in(request)
        try:
            return self.authenticate_credentials(tokens[0].encode()) if tokens else None
        except ValueError:
            raise exceptions.AuthenticationFailed from None


class GatewayScheme(TokenScheme):  # type: ignore[no-untyped-call]
    target_class = GatewayAuthentication
    name = "gatewayToken"


class Aml(TelephoneView):
    authentication_classes = [GatewayAuthentication]
    parser_classes = [*devices.PARSERS, parsers.MultiPartParser]

    @extend_schema(request=AmlSerializer, responses=UsedSerializer)
    def post(self, request: Request) -> Response:
        """Take a phone's position. With a good token, the status is 200 whatever was sent."""
        user = actor(request)
        try:
            values = _read(devices.fields_of(request), user.centre.phone_region)
        except exceptions.APIException as error:
            return Response({"used": False, "detail": str(error)})
        incoming = caller_positions.receive(user, values)
        # If a case is locked, the worker's next pass does this.
        run_steps((case, caller_positions.catch_up) for case in caller_positions.cases_of(incoming))
        return Response({"used": True, "detail": ""})


def _read(fields: dict[str, Any], region: str) -> dict[str, Any]:
    latitude = devices.number(fields.get("location_latitude"))
    longitude = devices.number(fields.get("location_longitude"))
    position = position_of(latitude, longitude)
    if position is None or abs(position[0]) > 90 or abs(position[1]) > 180:
        raise exceptions.ParseError(_("The device does not know where it is."))
    # A + that was not escaped arrives as a space.
    typed = str(fields.get("device_number") or "")[:100]
    phone = phones.e164(f"+{typed[1:]}", region) if typed.startswith(" ") else ""
    phone = phone or phones.e164(typed, region)
    if not phone:
        raise exceptions.ParseError(_("With no phone number, the position belongs to no call."))

    now, radius = timezone.now(), devices.number(fields.get("location_accuracy"))
    taken_at = devices.moment(fields.get("location_time"))
    return {
        "phone": phone,
        "latitude": latitude,
        "longitude": longitude,
        # A phone that cannot tell its accuracy gives 0.
        "radius": max(round(min(radius, WIDEST_RADIUS)), 1) if radius and radius > 0 else None,
        "taken_at": taken_at if taken_at and now - PLAUSIBLE_AGE < taken_at < now else now,
        "method": _word(fields.get("location_source")).lower(),
        "floor": _word(fields.get("location_floor")),
    }


def _word(value: object) -> str:
    text = "" if value is None else str(value).strip()[:20]
    return text if text.isprintable() else ""
