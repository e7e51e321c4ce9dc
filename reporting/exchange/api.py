from typing import IO, Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import generics, parsers, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import RefusesUnknownFields, read
from accounts.requests import actor
from accounts.roles import Permission
from dispatch.api.base import CaseList, CaseView, row_id, writes

from .actions import levels, receiving, sharing
from .composing import download
from .envelopes import Fault
from .models import Message, Partner, Share, SharedCase


class AsSent(parsers.BaseParser):
    """A message is kept as it came, and even one that is not JSON gets an RS-ERROR."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], media_type: Any = None, parser_context: Any = None) -> Any:
        return stream.read()


class ReceiptSerializer(serializers.Serializer[Any]):
    reference = serializers.CharField(allow_null=True, help_text="Null while it has no case.")
    ack = serializers.DictField(allow_null=True, help_text="An RC-REF or RS-ERROR envelope.")
    detail = serializers.CharField(required=False, help_text="Why it was refused.")


class PartnerServiceSerializer(serializers.ModelSerializer[Partner]):
    class Meta:
        model = Partner
        fields = ["id", "name", "hub_id"]


class HubMessageSerializer(serializers.ModelSerializer[Message]):
    state = serializers.CharField(help_text=", ".join(Message.State.values))

    class Meta:
        model = Message
        fields = ["id", "kind", "state", "sender", "partner", "at", "cause", "text", "answer"]


class ShareSerializer(serializers.ModelSerializer[Share]):
    class Meta:
        model = Share
        fields = ["partner", "stopped"]


class PartnerChoice(RefusesUnknownFields):
    partner = row_id()


class SeenMessages(RefusesUnknownFields):
    up_to = row_id(help_text="The id of the last message that was read.")


class PriorityAnswer(RefusesUnknownFields):
    level = serializers.CharField(max_length=80)
    accepted = serializers.BooleanField()


class Receive(views.APIView):
    parser_classes = [AsSent]
    open_to_partners = True

    @extend_schema(
        request=OpenApiTypes.OBJECT, responses=dict.fromkeys((200, 201, 400), ReceiptSerializer)
    )
    def post(self, request: Request) -> Response:
        """Take in an EDXL-DE envelope. Its `distributionID` makes it safe to repeat."""
        data = request.data
        receipt = receiving.receive(actor(request), data if isinstance(data, bytes) else b"")
        body = {"reference": receipt.case and receipt.case.reference, "ack": receipt.ack}
        if refusal := receipt.refusal:
            forbidden = refusal.fault == Fault.SENDER_INCONSISTENCY
            return Response(body | {"detail": str(refusal)}, 403 if forbidden else 400)
        opens = receipt.case and receipt.letter and receipt.letter.opens
        return Response(body, 201 if opens else 200)


class Partners(generics.ListAPIView[Partner]):
    """The services with which a case can be shared."""

    serializer_class = PartnerServiceSerializer

    def get_queryset(self) -> Any:
        user = actor(self.request)
        user.require(Permission.SEE_ALL_CASES)
        return sharing.reachable(user.centre_id)


class Download(CaseView):
    @extend_schema(
        parameters=[OpenApiParameter("partner", int, description="Whom to address it to.")],
        responses=OpenApiTypes.OBJECT,
    )
    def get(self, request: Request, reference: str) -> Response:
        """The case as an RS-EDA envelope."""
        actor(request).require(Permission.SEE_ALL_CASES)
        partner = None
        if asked := request.query_params.get("partner"):
            if not (asked.isdecimal() and len(asked) < 19):
                raise Http404
            partner = get_object_or_404(Partner, centre_id=self.case.centre_id, pk=asked)
        name = f'attachment; filename="{self.case.reference}.json"'
        return Response(download(self.case, partner), headers={"Content-Disposition": name})


class Messages(CaseList):
    """Those received and those sent, each exactly as it was."""

    serializer_class = HubMessageSerializer

    def get_queryset(self) -> Any:
        actor(self.request).require(Permission.SEE_ALL_CASES)
        return self.case.hub_messages.all()


class Sharing(CaseView):
    @writes(PartnerChoice, ShareSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Send the case to a partner, and from then on whatever changes."""
        share = sharing.share(actor(request), self.case, **read(PartnerChoice, request))
        return Response(ShareSerializer(share).data, 201)


class Stop(CaseView):
    @writes(PartnerChoice, ShareSerializer)
    def post(self, request: Request, reference: str) -> Response:
        """Send the partner nothing more, not even what is still undelivered."""
        share = sharing.stop(actor(request), self.case, **read(PartnerChoice, request))
        return Response(ShareSerializer(share).data)


class Seen(CaseView):
    @writes(SeenMessages, OpenApiTypes.OBJECT)
    def post(self, request: Request, reference: str) -> Response:
        """Someone in the room has read what came in."""
        shared = get_object_or_404(SharedCase, case=self.case)
        receiving.mark_seen(actor(request), shared, **read(SeenMessages, request))
        return Response({})


class Priority(CaseView):
    @writes(PriorityAnswer, OpenApiTypes.OBJECT)
    def post(self, request: Request, reference: str) -> Response:
        """Accept or decline a sender's priority that is below the level here."""
        shared = get_object_or_404(SharedCase, case=self.case)
        levels.answer(actor(request), shared, **read(PriorityAnswer, request))
        return Response({})


_CASE = "cases/<str:reference>/hub-sante/"
urlpatterns = [
    path("exchange/hub-sante/", Receive.as_view(), name="hub-receive"),
    path("exchange/partners/", Partners.as_view(), name="hub-partners"),
    path(_CASE, Download.as_view(), name="hub-download"),
    path(_CASE + "messages/", Messages.as_view(), name="hub-messages"),
    path(_CASE + "share/", Sharing.as_view(), name="hub-share"),
    path(_CASE + "stop/", Stop.as_view(), name="hub-stop"),
    path(_CASE + "seen/", Seen.as_view(), name="hub-seen"),
    path(_CASE + "priority/", Priority.as_view(), name="hub-priority"),
]
