"""Outcomes, and a hospital's arrivals."""

from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import RefusesUnknownFields, read
from accounts.requests import actor
from accounts.roles import Permission
from dispatch.access import looks_at, own_hospitals
from dispatch.api.base import OptionalIntegerField, optional_text, username, writes
from dispatch.api.serializers import ReasonSerializer
from dispatch.models import Case
from reporting.paperwork.merged import going_on, with_earlier

from . import access, actions, arrivals, standing
from .models import MAX_DIAGNOSIS, Acknowledgement, Outcome


class NewOutcomeSerializer(RefusesUnknownFields):
    needed_level = serializers.CharField(max_length=80, help_text="A key of the case’s levels.")
    diagnosis = optional_text(MAX_DIAGNOSIS, "Words, an ICD-10 code, or both.")
    fate = serializers.ChoiceField(Outcome.Fate.choices, default="", allow_blank=True)
    arrest = serializers.ChoiceField(Outcome.Arrest.choices, default="", allow_blank=True)


class PatientOutcomeSerializer(serializers.ModelSerializer[Outcome]):
    source = serializers.CharField(  # type: ignore[assignment]
        help_text=f"One of: {', '.join(Outcome.Source.values)}."
    )
    recorded_by = username()

    class Meta:
        model = Outcome
        fields = [
            *("id", "needed_level", "diagnosis", "code", "fate", "arrest"),
            *("source", "origin", "recorded_at", "recorded_by"),
        ]


class ArrivalSerializer(serializers.Serializer[Any]):
    reference = serializers.CharField(source="case.reference")
    patient = serializers.IntegerField(source="patient.number", allow_null=True)
    hospital = serializers.CharField(source="hospital.name")
    level = serializers.CharField(allow_null=True)
    unit = serializers.CharField(source="engagement.unit.name", allow_null=True)
    left_at = serializers.DateTimeField(allow_null=True)
    expected_at = serializers.DateTimeField(allow_null=True)
    handed_over_at = serializers.DateTimeField(allow_null=True)
    acknowledged_at = serializers.DateTimeField(source="acknowledgement.given_at", allow_null=True)


class AcknowledgeSerializer(RefusesUnknownFields):
    patient = OptionalIntegerField(
        min_value=0,
        help_text="By default, all. With 0, those of whom it is not known who they are.",
    )
    seen_level = serializers.CharField(required=False, allow_blank=True, max_length=80)


class AcknowledgementSerializer(serializers.ModelSerializer[Acknowledgement]):
    given_by = username()

    class Meta:
        model = Acknowledgement
        fields = ["given_at", "given_by"]


def _whole(results: Any) -> Response:
    return Response({"results": results, "next": None})


class PatientView(generics.GenericAPIView[Outcome]):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        # Before a repeated request gets its stored answer: the caller's role may have changed.
        super().initial(request, *args, **kwargs)
        self.patient = access.known_patient(actor(request), kwargs["reference"], kwargs["number"])


class Outcomes(PatientView):
    @extend_schema(responses=PatientOutcomeSerializer(many=True))
    def get(self, request: Request, reference: str, number: int) -> Response:
        """A patient's outcomes, oldest first. A hospital or a duty GP gets only their own."""
        user, patient = actor(request), going_on(self.patient)
        found = standing.outcomes_of(patient.case, patient)
        if not user.permissions & {Permission.SEE_ALL_CASES, Permission.SEE_ENGAGED_CASES}:
            witness = access.witness(user, patient)
            found = [outcome for outcome in found if witness and access.is_from(witness, outcome)]
        return _whole(PatientOutcomeSerializer(found, many=True).data)

    @writes(NewOutcomeSerializer, PatientOutcomeSerializer, 201)
    def post(self, request: Request, reference: str, number: int) -> Response:
        """Record what the patient had and needed. To correct an outcome, post another."""
        values, by_program = read(NewOutcomeSerializer, request), request.auth is not None
        outcome = actions.record_outcome(actor(request), self.patient, values, by_program)
        return Response(PatientOutcomeSerializer(outcome).data, 201)


class Withdraw(PatientView):
    @writes(ReasonSerializer, PatientOutcomeSerializer)
    def post(self, request: Request, reference: str, number: int, pk: int) -> Response:
        """Take back an outcome, such as one that was recorded on the wrong patient."""
        theirs = Outcome.objects.filter(patient__in=with_earlier(self.patient))
        outcome, given = get_object_or_404(theirs, pk=pk), read(ReasonSerializer, request)
        withdrawn = actions.withdraw_outcome(actor(request), outcome, **given)
        return Response(PatientOutcomeSerializer(withdrawn).data)


class Arrivals(generics.GenericAPIView[Any]):
    @extend_schema(responses=ArrivalSerializer(many=True))
    def get(self, request: Request) -> Response:
        """For a hospital: the patients on their way to it, then those recently handed over."""
        hospitals = list(own_hospitals(actor(request)))
        found = arrivals.coming(hospitals) + arrivals.handed_over(hospitals)
        return _whole(ArrivalSerializer(found, many=True).data)


class Acknowledge(generics.GenericAPIView[Any]):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        user = actor(request)
        hospitals = list(own_hospitals(user))
        case = Case.where(centre_id=user.centre_id, reference=kwargs["reference"].upper())
        if not (case and arrivals.arrivals_of(case, hospitals)):
            raise Http404
        looks_at([case.audit_subject])
        self.case = case

    @writes(AcknowledgeSerializer, AcknowledgementSerializer)
    def post(self, request: Request, reference: str) -> Response:
        """For a hospital: say that it has seen a pre-alert."""
        asked = read(AcknowledgeSerializer, request)
        given = actions.acknowledge(actor(request), self.case, **asked)
        return Response(AcknowledgementSerializer(given[-1]).data)


OUTCOMES = "cases/<str:reference>/patients/<int:number>/outcomes/"
urlpatterns = [
    path(OUTCOMES, Outcomes.as_view(), name="outcomes"),
    path(f"{OUTCOMES}<int:pk>/withdraw/", Withdraw.as_view(), name="withdraw-outcome"),
    path("arrivals/", Arrivals.as_view(), name="arrivals"),
    path(
        "arrivals/<str:reference>/acknowledge/", Acknowledge.as_view(), name="acknowledge-arrival"
    ),
]
