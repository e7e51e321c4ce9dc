from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import RefusesUnknownFields, read
from accounts.requests import actor
from dispatch.access import visible_cases
from dispatch.actions import callbacks
from dispatch.models import MAX_REASON, Attempt, Callback

from .base import CaseList, CaseView, optional_text, username, writes
from .serializers import ReasonSerializer


def queue_key() -> "serializers.SlugRelatedField[Any]":
    return serializers.SlugRelatedField(slug_field="key", read_only=True, allow_null=True)


class AssigneeSerializer(RefusesUnknownFields):
    owner = optional_text(80, "A username.")
    queue = optional_text(80, "The key of a queue.")


class AttemptSerializer(RefusesUnknownFields, serializers.ModelSerializer[Attempt]):
    made_by = username()

    class Meta:
        model = Attempt
        read_only_fields = ["made_at"]
        fields = ["outcome", "note", "made_at", "made_by"]


class CallbackSerializer(serializers.ModelSerializer[Callback]):
    case = serializers.CharField(source="case.reference")
    call = serializers.IntegerField(source="call.number")
    phone = serializers.CharField(source="number_to_ring")
    state = serializers.ChoiceField(Callback.State.choices, source="current_state")
    owner, created_by, settled_by = username(), username(), username()
    queue = queue_key()
    attempts = AttemptSerializer(many=True)

    class Meta:
        model = Callback
        fields = "__all__"


class NewCallbackSerializer(AssigneeSerializer):
    due_at = serializers.DateTimeField(
        required=False, help_text="With no offset, in the centre's time zone."
    )
    minutes = serializers.IntegerField(
        required=False, min_value=0, max_value=10_080, help_text="From now, in place of `due_at`."
    )
    reason = serializers.CharField(max_length=MAX_REASON)
    phone = optional_text(100, "If it is not the caller's number.")
    call = serializers.IntegerField(required=False, min_value=1, max_value=32_767)

    def validate(self, values: dict[str, Any]) -> dict[str, Any]:
        if ("due_at" in values) == ("minutes" in values):
            raise serializers.ValidationError({"due_at": _("Give either a time or a delay.")})
        if "minutes" in values:
            values["due_at"] = timezone.now() + timedelta(minutes=values.pop("minutes"))
        return values


class ReassignSerializer(AssigneeSerializer):
    seen = serializers.DictField(
        required=False, help_text='Such as `{"owner": ""}`. If it has changed, the answer is 409.'
    )


def with_people(found: QuerySet[Callback]) -> QuerySet[Callback]:
    related = ("case", "call", "owner", "queue", "created_by", "settled_by")
    return found.select_related(*related).prefetch_related("attempts__made_by")


class Pending(generics.ListAPIView[Callback]):
    serializer_class = CallbackSerializer

    def get_queryset(self) -> QuerySet[Callback]:
        cases = visible_cases(actor(self.request))
        return with_people(Callback.objects.filter(case__in=cases, settled_at=None))

    @extend_schema(operation_id="callbacks_pending")
    def get(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        """List the callbacks that are not settled, over all cases."""
        return self.list(request)


class Callbacks(CaseList):
    serializer_class = CallbackSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return with_people(self.case.callbacks.all())

    @writes(NewCallbackSerializer, CallbackSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Schedule a callback. It is yours unless you name an owner or a queue."""
        values = read(NewCallbackSerializer, request)
        callback = callbacks.schedule(actor(request), self.case, **values)
        return Response(CallbackSerializer(callback).data, 201)


class CallbackView(CaseView):
    @property
    def callback(self) -> Callback:
        return get_object_or_404(self.case.callbacks, pk=self.kwargs["pk"])


class Attempts(CallbackView):
    @writes(AttemptSerializer, CallbackSerializer, 201)
    def post(self, request: Request, reference: str, pk: int) -> Response:
        """Log an attempt. `reached` settles the callback; any other outcome schedules a retry."""
        values = read(AttemptSerializer, request)
        callback = callbacks.log_attempt(actor(request), self.callback, **values)
        return Response(CallbackSerializer(callback).data, 201)


class Reassign(CallbackView):
    @writes(ReassignSerializer, CallbackSerializer)
    def post(self, request: Request, reference: str, pk: int) -> Response:
        """Give the callback to a colleague or a queue or, naming neither, take it."""
        values = read(ReassignSerializer, request)
        callback = callbacks.reassign(actor(request), self.callback, **values)
        return Response(CallbackSerializer(callback).data)


class Cancel(CallbackView):
    @writes(ReasonSerializer, CallbackSerializer)
    def post(self, request: Request, reference: str, pk: int) -> Response:
        """Settle a callback without making it."""
        values = read(ReasonSerializer, request)
        callback = callbacks.cancel(actor(request), self.callback, **values)
        return Response(CallbackSerializer(callback).data)
