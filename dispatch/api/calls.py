"""Calls that ring, drop or come again."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import reverse
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import RefusesUnknownFields, read
from accounts.requests import actor
from accounts.roles import Permission
from dispatch import repeats
from dispatch.access import visible_case
from dispatch.actions import merges, telephone
from dispatch.models import Case, Merge

from .base import CaseList, CaseView, optional_text, writes
from .callbacks import AssigneeSerializer
from .serializers import CaseSerializer, CaseSummarySerializer, ReasonSerializer

CALL = ("phone", "line", "caller_name")


class RingingSerializer(AssigneeSerializer, serializers.ModelSerializer[Case]):
    phone, line, caller_name = optional_text(100), optional_text(80), optional_text(200)
    menu_key = optional_text(10, "What the caller pressed in the voice menu.")

    class Meta:
        model = Case
        fields = [
            *CALL,
            "owner",
            "queue",
            "menu_key",
            "address",
            "municipality",
            "latitude",
            "longitude",
        ]

    def to_internal_value(self, data: Any) -> Any:
        """A call rings all the same with a withheld number or a position that makes no sense."""
        data = {name: value for name, value in data.items() if value is not None}
        try:
            return super().to_internal_value(data)
        except serializers.ValidationError as error:
            if not set(error.detail) <= {"latitude", "longitude"}:
                raise
        return super().to_internal_value(data | {"latitude": None, "longitude": None})


class AnnouncedSerializer(serializers.Serializer[Any]):
    reference = serializers.CharField()
    console = serializers.URLField()


class DroppedSerializer(serializers.Serializer[Any]):
    callback = serializers.IntegerField(source="pk")
    case = serializers.CharField(source="case.reference")


class RepeatSerializer(serializers.Serializer[Any]):
    case = CaseSummarySerializer()
    same_phone = serializers.BooleanField()
    same_place = serializers.BooleanField()
    same_patient = serializers.BooleanField()


class NewMergeSerializer(RefusesUnknownFields):
    into = serializers.CharField(max_length=40, help_text="The reference of the earlier case.")
    patient = serializers.IntegerField(
        required=False,
        min_value=0,
        max_value=32_767,
        help_text=(
            "The patient of that case whom the call is about, or 0 for a further one."
            " Without it, a further one is added unless the two are certainly the same person."
        ),
    )


class MergeSerializer(serializers.ModelSerializer[Merge]):
    case = serializers.CharField(source="case.reference")
    call = serializers.SerializerMethodField()
    patient = serializers.SerializerMethodField()

    class Meta:
        model = Merge
        fields = ["case", "call", "patient", "merged_at"]

    def get_call(self, merge: Merge) -> int:
        return int(max(merge.calls.values()))

    def get_patient(self, merge: Merge) -> int:
        return int(merge.patients[min(merge.patients, key=int)])


class TelephoneView(views.APIView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        actor(request).require(Permission.ANNOUNCE_CALLS)


class Ringing(TelephoneView):
    @writes(RingingSerializer, AnnouncedSerializer, 201)
    def post(self, request: Request) -> Response:
        """Announce a ringing call. Its case opens with the number filled in."""
        place = read(RingingSerializer, request)
        route = {name: place.pop(name) for name in ("owner", "queue", "menu_key")}
        call = {name: place.pop(name) for name in CALL}
        case = telephone.announce(actor(request), place, call, **route)
        console = request.build_absolute_uri(reverse("console", args=[case.reference]))
        return Response({"reference": case.reference, "console": console}, 201)


class Dropped(TelephoneView):
    @writes(None, DroppedSerializer, 201)
    def post(self, request: Request, reference: str, number: int) -> Response:
        """Report that a call was cut off, which makes a callback due at once."""
        user = actor(request)
        case = get_object_or_404(Case, centre_id=user.centre_id, reference=reference.upper())
        get_object_or_404(case.calls, number=number)
        return Response(DroppedSerializer(telephone.drop_call(user, case, number)).data, 201)


class Repeats(CaseList):
    """Recent cases with the same phone number, a similar address or the same patient."""

    serializer_class = RepeatSerializer

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        actor(request).require(Permission.SEE_ALL_CASES)
        found = RepeatSerializer(repeats.find(self.case), many=True)
        return Response({"results": found.data, "next": None})


class Attach(CaseView):
    @writes(NewMergeSerializer, MergeSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Attach this call to an earlier case. This case is closed as its duplicate."""
        user, values = actor(request), read(NewMergeSerializer, request)
        user.require(Permission.WORK_CASES)
        merge = merges.attach(user, self.case, visible_case(user, values.pop("into")), **values)
        return Response(MergeSerializer(merge).data, 201)


class Detach(CaseView):
    @writes(ReasonSerializer, CaseSerializer)
    def post(self, request: Request, reference: str) -> Response:
        """Undo the merge of this case into another, and reopen it."""
        case = merges.undo(actor(request), self.case, **read(ReasonSerializer, request))
        return Response(CaseSerializer(case).data)
