"""Where a practice console sends its entries. Each takes the body of the API's route for a case."""

from collections.abc import Mapping
from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from accounts.api.conventions import read
from accounts.api.idempotency import idempotent
from accounts.requests import actor
from dispatch.api import serializers as s
from dispatch.console.screen import FIELDS

from .actions import attempts
from .console import details_of, own_attempt, state_of


class Entry(APIView):
    # They serve the console alone, so they stay out of the API's schema.
    schema = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.attempt = attempts.check_under_way(own_attempt(request, kwargs["pk"]))

    def with_screen(self, stored: Mapping[str, object] = {}) -> Response:
        return Response({**stored, "console": state_of(self.attempt)})


class Details(Entry):
    part = ""
    shapes: dict[str, type[Serializer[Any]]] = {
        "case": s.CaseEditSerializer,
        "call": s.CallEditSerializer,
        "patient": s.PatientEditSerializer,
    }

    def patch(self, request: Request, pk: int) -> Response:
        values = read(self.shapes[self.part], request)
        values = {name: values[name] for name in FIELDS[self.part] if name in values}
        attempts.record_details(actor(request), self.attempt, self.part, values)
        details = details_of(self.attempt)
        return self.with_screen({name: details[f"{self.part}.{name}"] for name in values})


class Answers(Entry):
    def post(self, request: Request, pk: int) -> Response:
        given = read(s.AnswersSerializer, request)
        given = {name: value for name, value in given.items() if name not in ("patient", "seen")}
        attempts.record_answers(actor(request), self.attempt, given)
        return self.with_screen(self.attempt.stored_answers)


class Decisions(Entry):
    @idempotent
    def post(self, request: Request, pk: int) -> Response:
        values = read(s.NewDecisionSerializer, request)
        del values["patient"]
        attempts.decide(actor(request), self.attempt, **values)
        return Response({}, 201)


class Cards(Entry):
    def post(self, request: Request, pk: int) -> Response:
        card = read(s.NewCardStartSerializer, request)["card"]
        attempts.start_card(actor(request), self.attempt, card)
        return self.with_screen()


class Notes(Entry):
    @idempotent
    def post(self, request: Request, pk: int) -> Response:
        attempts.add_note(actor(request), self.attempt, read(s.NoteSerializer, request)["text"])
        return Response({}, 201)


class End(Entry):
    def post(self, request: Request, pk: int) -> Response:
        attempts.end(actor(request), self.attempt)
        return Response({})
