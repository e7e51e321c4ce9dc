"""Units, hospitals and engagements."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import RefusesUnknownFields, read
from accounts.requests import actor
from accounts.roles import Permission
from dispatch import nearest
from dispatch.access import visible_case, visible_units
from dispatch.actions import engagements, fleet
from dispatch.cover import cover_of
from dispatch.models import Arrangement, Engagement, Hospital, Report, Unit

from .base import CaseList, CaseView, optional_id, optional_text, row_id, username, writes
from .serializers import ReasonSerializer

CONFIRMED_BY = "Who agreed to withdraw the unit, if the regulation had asked for it."


class UnitSerializer(serializers.ModelSerializer[Unit]):
    station = serializers.CharField(source="station.name")
    available = serializers.SerializerMethodField()
    status = serializers.SerializerMethodField()
    case = serializers.SerializerMethodField()

    class Meta:
        model = Unit
        fields = ["id", "name", "kind", "station", "in_service", "available", "status", "case"]

    def get_available(self, unit: Unit) -> bool:
        return self.get_status(unit) == Engagement.Status.AVAILABLE

    def get_status(self, unit: Unit) -> str:
        if engagement := nearest.engagement_of(unit):
            return engagement.status
        return Engagement.Status.AVAILABLE if unit.in_service else "out_of_service"

    def get_case(self, unit: Unit) -> str | None:
        engagement = nearest.engagement_of(unit)
        return engagement.case.reference if engagement else None


class UnitEditSerializer(RefusesUnknownFields):
    in_service = serializers.BooleanField(required=False)
    crew = serializers.ListField(
        child=serializers.CharField(), required=False, max_length=50, help_text="Usernames."
    )
    reason = optional_text()


class HospitalSerializer(serializers.ModelSerializer[Hospital]):
    class Meta:
        model = Hospital
        exclude = ["centre", "is_active", "staff"]


class EngagementSerializer(serializers.ModelSerializer[Engagement]):
    unit_name = serializers.CharField(source="unit.name")
    engaged_by = username()

    class Meta:
        model = Engagement
        exclude = ["case"]


class NewEngagementSerializer(RefusesUnknownFields):
    unit = row_id()
    instead_of = optional_text(80, "The resource that this unit stands in for.")
    divert_from = optional_text(40, "The case to take the unit from. This takes a reason.")
    reason = optional_text()
    confirmed_by = optional_text(200, CONFIRMED_BY)


class StandDownSerializer(ReasonSerializer):
    confirmed_by = optional_text(200, CONFIRMED_BY)


class StatusSerializer(RefusesUnknownFields):
    status = serializers.CharField(max_length=20, help_text=", ".join(Engagement.STEPS))
    at = serializers.DateTimeField(required=False, help_text="If it was not sent at once.")
    reason = optional_text(help_text="Needed to go back to an earlier status.")
    hospital = optional_id("Taken if the unit has none yet.")


class DestinationSerializer(RefusesUnknownFields):
    hospital = row_id()
    confirmed_by = optional_text(200, "Who at the regulation agreed to a change.")


class ReportSerializer(RefusesUnknownFields, serializers.ModelSerializer[Report]):
    sent_by = username()

    class Meta:
        model = Report
        read_only_fields = ["engagement", "sent_at"]
        fields = [*read_only_fields, "sent_by", "text", "resource"]


class ArrangementSerializer(RefusesUnknownFields, serializers.ModelSerializer[Arrangement]):
    made_by = username()

    class Meta:
        model = Arrangement
        read_only_fields = ["does_without", "made_at"]
        fields = [*read_only_fields, "made_by", "resource", "tactic", "reason"]


class CandidateSerializer(serializers.Serializer[nearest.Candidate]):
    unit = UnitSerializer()
    km = serializers.FloatField(allow_null=True, help_text="In a straight line.")
    seconds = serializers.IntegerField(allow_null=True, help_text="By road.")
    from_position = serializers.BooleanField(
        source="origin.is_reported", help_text="From a fresh position, and not from its station."
    )


class OfferSerializer(serializers.Serializer[Any]):
    resource = serializers.CharField(source="resource.key")
    free = CandidateSerializer(many=True)
    next_best = CandidateSerializer(many=True)
    to_divert = CandidateSerializer(many=True)
    distant = serializers.BooleanField()


class Units(generics.ListAPIView[Unit]):
    """List the centre's units. A crew gets its own."""

    serializer_class = UnitSerializer

    def get_queryset(self) -> QuerySet[Unit]:
        return nearest.with_engagement(visible_units(actor(self.request)))


class UnitDetail(generics.GenericAPIView[Unit]):
    get_queryset = Units.get_queryset

    @writes(UnitEditSerializer, UnitSerializer)
    def patch(self, request: Request, pk: int) -> Response:
        """Put a unit in or out of service, or set its crew."""
        fleet.update_unit(actor(request), self.get_object(), **read(UnitEditSerializer, request))
        return Response(UnitSerializer(self.get_object()).data)


class Hospitals(generics.ListAPIView[Hospital]):
    """List the centre's hospitals."""

    serializer_class = HospitalSerializer

    def get_queryset(self) -> QuerySet[Hospital]:
        return Hospital.objects.filter(centre_id=actor(self.request).centre_id, is_active=True)


class Offers(CaseList):
    """For each resource that the case still lacks, the units to send, quickest first."""

    serializer_class = OfferSerializer

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        case = self.case
        actor(request).require(Permission.SEE_ALL_CASES)
        units, hospitals = nearest.candidates(case), nearest.destinations(case)
        cover = cover_of(case)
        offers = [nearest.offer(case, cover, key, units, hospitals) for key in cover.missing]
        return Response({"results": OfferSerializer(offers, many=True).data, "next": None})


class Engagements(CaseList):
    serializer_class = EngagementSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.case.engagements.select_related("unit", "engaged_by")

    @writes(NewEngagementSerializer, EngagementSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Engage a unit. One that is engaged already gives 409, unless it is diverted."""
        user, values = actor(request), read(NewEngagementSerializer, request)
        leaving, confirmed_by = values.pop("divert_from"), values.pop("confirmed_by")
        if leaving:
            first = visible_case(user, leaving)
            engagement = engagements.divert(
                user, self.case, leaving=first, confirmed_by=confirmed_by, **values
            )
        else:
            engagement = engagements.engage(user, self.case, **values)
        return Response(EngagementSerializer(engagement).data, 201)


class EngagementView(CaseView):
    @property
    def engagement(self) -> Engagement:
        return get_object_or_404(self.case.engagements, pk=self.kwargs["pk"])


class Status(EngagementView):
    @writes(StatusSerializer, EngagementSerializer)
    def post(self, request: Request, reference: str, pk: int) -> Response:
        """Record a unit's status. `available` ends the engagement."""
        values = read(StatusSerializer, request)
        engagement = engagements.set_status(actor(request), self.engagement, **values)
        return Response(EngagementSerializer(engagement).data)


class Destination(EngagementView):
    @writes(DestinationSerializer, EngagementSerializer)
    def post(self, request: Request, reference: str, pk: int) -> Response:
        """Record the hospital that a unit is bound for."""
        values = read(DestinationSerializer, request)
        engagement = engagements.set_destination(actor(request), self.engagement, **values)
        return Response(EngagementSerializer(engagement).data)


class StandDown(EngagementView):
    @writes(StandDownSerializer, EngagementSerializer)
    def post(self, request: Request, reference: str, pk: int) -> Response:
        """Call a unit off."""
        values = read(StandDownSerializer, request)
        engagement = engagements.stand_down(actor(request), self.engagement, **values)
        return Response(EngagementSerializer(engagement).data)


class Reports(EngagementView, CaseList):
    serializer_class = ReportSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.engagement.reports.select_related("sent_by")

    @writes(ReportSerializer, ReportSerializer, 201)
    def post(self, request: Request, reference: str, pk: int) -> Response:
        """Send a situation report. With `resource`, it asks for that as a reinforcement."""
        values = read(ReportSerializer, request)
        report = engagements.send_report(actor(request), self.engagement, **values)
        return Response(ReportSerializer(report).data, 201)


class Arrangements(CaseView):
    @writes(ArrangementSerializer, ArrangementSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Choose a tactic for a distant resource or, with a reason, do without it."""
        values = read(ArrangementSerializer, request)
        arrangement = engagements.arrange(actor(request), self.case, **values)
        return Response(ArrangementSerializer(arrangement).data, 201)
