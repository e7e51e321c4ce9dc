"""Handovers and the supervisor's alerts."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import read
from accounts.requests import actor
from dispatch.actions import alerts, handovers
from dispatch.models import Alert, Handover

from .base import CaseList, CaseView, optional_text, username, writes
from .callbacks import AssigneeSerializer, queue_key


class HandoverSerializer(serializers.ModelSerializer[Handover]):
    owner, handed_by, acknowledged_by = username(), username(), username()
    queue = queue_key()

    class Meta:
        model = Handover
        exclude = ["case"]


class NewHandoverSerializer(AssigneeSerializer):
    note = optional_text()


class AlertSerializer(serializers.ModelSerializer[Alert]):
    acknowledged_by = username()

    class Meta:
        model = Alert
        exclude = ["case", "cause"]


class Handovers(CaseList):
    serializer_class = HandoverSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.case.handovers.select_related("owner", "queue", "handed_by", "acknowledged_by")

    @writes(NewHandoverSerializer, HandoverSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Hand the case to a colleague or a queue."""
        values = read(NewHandoverSerializer, request)
        handover = handovers.hand_over(actor(request), self.case, **values)
        return Response(HandoverSerializer(handover).data, 201)


class AcknowledgeHandover(CaseView):
    @writes(None, HandoverSerializer)
    def post(self, request: Request, reference: str, pk: int) -> Response:
        """Take the case, or answer its ringing call. If someone was quicker: 409."""
        handover = get_object_or_404(self.case.handovers, pk=pk)
        return Response(HandoverSerializer(handovers.acknowledge(actor(request), handover)).data)


class Alerts(CaseList):
    """What the supervisor, or the whole room, was alerted to."""

    serializer_class = AlertSerializer

    def get_queryset(self) -> QuerySet[Any]:
        return self.case.alerts.select_related("acknowledged_by")


class AcknowledgeAlert(CaseView):
    @writes(None, AlertSerializer)
    def post(self, request: Request, reference: str, pk: int) -> Response:
        """Take an alert. One that came from a partner is for anyone in the room."""
        alert = get_object_or_404(self.case.alerts, pk=pk)
        return Response(AlertSerializer(alerts.acknowledge(actor(request), alert)).data)
