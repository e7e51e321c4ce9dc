from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import generics, pagination, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import Pages, read
from accounts.requests import actor
from audit import trail
from dispatch import periods, search
from dispatch.access import visible_cases
from dispatch.actions import cases, people, triage
from dispatch.actions.locking import numbered
from dispatch.console.replying import with_console_state
from dispatch.models import Case

from . import serializers as s
from .base import CaseList, CaseView, writes


class NewestFirst(Pages):
    ordering = "-id"

    @classmethod
    def enough(cls) -> int:
        """A page, and the one case more that shows whether another page follows."""
        return cls.page_size + 1


class LatestOpenedFirst(NewestFirst):
    """For a period. In the order of ids, PostgreSQL would read every later case to reach it."""

    ordering = ("-opened_at", "-id")  # type: ignore[assignment]

    def decode_cursor(self, request: Any) -> Any:
        cursor = pagination.CursorPagination.decode_cursor(self, request)
        if cursor and cursor.position is not None:
            serializers.DateTimeField().run_validation(cursor.position)
        return cursor


class CaseSearchSerializer(s.CaseFilterSerializer):
    def get_fields(self) -> dict[str, Any]:
        # `from` cannot be the name of an attribute.
        return super().get_fields() | {
            name: serializers.CharField(
                max_length=50,
                default="",
                allow_blank=True,
                help_text=f"The {end} day of opening, in the centre's time zone: `2026-03-03`.",
            )
            for name, end in (("from", "first"), ("to", "last"))
        }


class InSequence(Pages):
    page_size = 500
    ordering = "sequence"


class Cases(generics.ListAPIView[Case]):
    serializer_class = s.CaseSummarySerializer
    pagination_class = NewestFirst

    @cached_property
    def _asked(self) -> dict[str, Any]:
        given = CaseSearchSerializer(data=self.request.query_params)
        given.is_valid(raise_exception=True)
        asked, zone = dict(given.validated_data), actor(self.request).centre.zone
        asked["period"] = periods.read(asked.pop("from"), asked.pop("to"), zone)
        return asked

    def paginate_queryset(self, queryset: Any) -> Any:
        """Where nothing matches as it was typed, a typo is forgiven."""
        page = super().paginate_queryset(queryset)
        if not page:
            found, enough = self._from_cursor()
            page = super().paginate_queryset(search.resembling(found, **self._asked, enough=enough))
        if period := self._asked["period"]:
            search.log_dated(actor(self.request), list(page or ()), self._asked["q"], period)
        return page

    def _from_cursor(self) -> tuple[QuerySet[Case], int]:
        """The cases from this page on, and how many of them the page needs."""
        order = ("opened_at", "id") if self._asked["period"] else ("id",)
        found = visible_cases(actor(self.request)).order_by(*(f"-{name}" for name in order))
        cursor = self.pagination_class().decode_cursor(self.request)
        if cursor and cursor.position:
            found = found.filter(**{f"{order[0]}__lt": cursor.position})
        return found, NewestFirst.enough() + (cursor.offset if cursor else 0)

    def get_queryset(self) -> QuerySet[Case]:
        found, enough = self._from_cursor()
        region = actor(self.request).centre.phone_region
        return search.matching(found, region, **self._asked, enough=enough)

    @extend_schema(parameters=[CaseSearchSerializer])
    def get(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """List the centre's cases, newest first."""
        if self._asked["period"]:
            self.pagination_class = LatestOpenedFirst
        return self.list(request)

    @writes(s.NewCaseSerializer, s.CaseSerializer, 201)
    def post(self, request: Request) -> Response:
        """Open a case. An empty object is enough."""
        place = read(s.NewCaseSerializer, request)
        call = place.pop("call", None)
        return Response(s.CaseSerializer(cases.open_case(actor(request), place, call)).data, 201)


class CaseDetail(CaseView):
    @extend_schema(responses=s.CaseSerializer)
    def get(self, request: Request, reference: str) -> Response:
        """Read a case, with its calls and patients."""
        return Response(s.CaseSerializer(self.case).data)

    @writes(s.CaseEditSerializer, s.CaseSerializer)
    def patch(self, request: Request, reference: str) -> Response:
        """Record the place or the complaint."""
        values = read(s.CaseEditSerializer, request)
        seen = values.pop("seen", None)
        case = cases.update_case(actor(request), self.case, values, seen)
        return Response(s.CaseSerializer(case).data)


class Calls(CaseView):
    @writes(s.CallSerializer, s.CallSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Add a further call about this case."""
        call = people.add_call(actor(request), self.case, read(s.CallSerializer, request))
        return Response(s.CallSerializer(call).data, 201)


class CallDetail(CaseView):
    @writes(s.CallEditSerializer, s.CallSerializer)
    def patch(self, request: Request, reference: str, number: int) -> Response:
        """Record who is calling."""
        get_object_or_404(self.case.calls, number=number)
        values = read(s.CallEditSerializer, request)
        seen = values.pop("seen", None)
        call = people.update_call(actor(request), self.case, number, values, seen)
        return Response(s.CallSerializer(call).data)


class Patients(CaseView):
    @writes(s.PatientSerializer, s.PatientSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Add a patient, who may be unidentified."""
        patient = people.add_patient(actor(request), self.case, read(s.PatientSerializer, request))
        return Response(s.PatientSerializer(patient).data, 201)


class PatientDetail(CaseView):
    @writes(s.PatientEditSerializer, s.PatientSerializer)
    def patch(self, request: Request, reference: str, number: int) -> Response:
        """Record who the patient is."""
        get_object_or_404(self.case.patients, number=number)
        values = read(s.PatientEditSerializer, request)
        seen = values.pop("seen", None)
        patient = people.update_patient(actor(request), self.case, number, values, seen)
        return Response(s.PatientSerializer(patient).data)


class WithdrawPatient(CaseView):
    @writes(s.ReasonSerializer, s.PatientSerializer)
    def post(self, request: Request, reference: str, number: int) -> Response:
        """Withdraw a patient who was added by mistake. Their record is kept."""
        get_object_or_404(self.case.patients, number=number)
        values = read(s.ReasonSerializer, request)
        patient = people.withdraw_patient(actor(request), self.case, number, **values)
        return Response(s.PatientSerializer(patient).data)


class Notes(CaseList):
    serializer_class = s.NoteSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.case.notes.select_related("written_by")

    @writes(s.NoteSerializer, s.NoteSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Add a note, even to a closed case."""
        note = cases.add_note(actor(request), self.case, **read(s.NoteSerializer, request))
        return Response(s.NoteSerializer(note).data, 201)


class Answers(CaseView):
    @extend_schema(parameters=[s.PatientNumberSerializer], responses=s.TriageSerializer)
    def get(self, request: Request, reference: str) -> Response:
        """Read a patient's answers and what the protocols propose."""
        asked = s.PatientNumberSerializer(data=request.query_params.dict())
        asked.is_valid(raise_exception=True)
        patient = numbered(self.case.patients, asked.validated_data["patient"], "patient")
        return Response(s.TriageSerializer(patient).data)

    @with_console_state
    @writes(s.AnswersSerializer, s.TriageSerializer)
    def post(self, request: Request, reference: str) -> Response:
        """Merge answers into the earlier ones, and get what the protocols propose."""
        given = read(s.AnswersSerializer, request)
        number, seen = given.pop("patient"), given.pop("seen", None)
        patient = triage.enter_answers(actor(request), self.case, given, number, seen)
        return Response(s.TriageSerializer(patient).data)


class Decisions(CaseList):
    serializer_class = s.DecisionSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.case.decisions.select_related("patient", "decided_by")

    @writes(s.NewDecisionSerializer, s.DecisionSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Decide on a level. One below the proposal or the earlier decision takes a reason."""
        values = read(s.NewDecisionSerializer, request)
        decision = triage.decide(actor(request), self.case, **values)
        return Response(s.DecisionSerializer(decision).data, 201)


class Cards(CaseList):
    serializer_class = s.CardStartSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.case.card_starts.select_related("patient", "started_by")

    @writes(s.NewCardStartSerializer, s.CardStartSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Record that the caller is now being guided through a pre-arrival card."""
        values = read(s.NewCardStartSerializer, request)
        start = triage.start_card(actor(request), self.case, **values)
        return Response(s.CardStartSerializer(start).data, 201)


class Requalify(CaseView):
    @writes(s.RequalifySerializer, s.TriageSerializer)
    def post(self, request: Request, reference: str) -> Response:
        """Replace a patient's protocols. The level changes only with a new decision."""
        values = read(s.RequalifySerializer, request)
        patient = triage.requalify(actor(request), self.case, **values)
        return Response(s.TriageSerializer(patient).data)


class Close(CaseView):
    @writes(s.CloseSerializer, s.CaseSerializer)
    def post(self, request: Request, reference: str) -> Response:
        """Close the case with its outcome."""
        case = cases.close_case(actor(request), self.case, **read(s.CloseSerializer, request))
        return Response(s.CaseSerializer(case).data)


class Reopen(CaseView):
    @writes(s.ReasonSerializer, s.CaseSerializer)
    def post(self, request: Request, reference: str) -> Response:
        """Reopen a closed case."""
        case = cases.reopen_case(actor(request), self.case, **read(s.ReasonSerializer, request))
        return Response(s.CaseSerializer(case).data)


class Timeline(CaseList):
    """Every event of the case, oldest first."""

    serializer_class = s.EventSerializer
    pagination_class = InSequence

    def get_queryset(self) -> QuerySet[Any]:
        return trail.events(self.case.audit_subject).select_related("actor")
