"""Replays, and publishing, which records the replay that was seen."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import RefusesUnknownFields, read
from accounts.requests import actor
from protocols.access import visible_amendments, visible_draft
from protocols.drafts_api import DraftSummarySerializer, StepSerializer, writes

from . import actions
from .models import Replay


class PublishSerializer(StepSerializer):
    at = serializers.DateTimeField(required=False, help_text="By default, at once.")
    replay = serializers.IntegerField(required=False, help_text="The one that was seen.")


class NewReplaySerializer(RefusesUnknownFields):
    days = serializers.IntegerField(required=False, min_value=1, max_value=actions.MAX_DAYS)


class ReplaySerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    state = serializers.CharField()
    total = serializers.IntegerField()
    tally = serializers.DictField()


class Publish(views.APIView):
    @writes(PublishSerializer, DraftSummarySerializer)
    def post(self, request: Request, id: int) -> Response:
        """Publish the draft, with every other draft of its amendment."""
        user = actor(request)
        draft = visible_draft(user, id)
        draft.amendment = actions.publish(user, draft.amendment, **read(PublishSerializer, request))
        return Response(DraftSummarySerializer(draft).data)


class Replays(views.APIView):
    @writes(NewReplaySerializer, ReplaySerializer, 201)
    def post(self, request: Request, id: int) -> Response:
        """Replay the draft's amendment over all past decisions, or those of the last `days`."""
        user = actor(request)
        amendment = visible_draft(user, id).amendment
        replay = actions.start_replay(user, amendment, **read(NewReplaySerializer, request))
        return Response(ReplaySerializer(replay).data, 201)


class ReplayDetail(views.APIView):
    @extend_schema(responses=ReplaySerializer)
    def get(self, request: Request, id: int) -> Response:
        """A replay's progress and counts. It names no case."""
        ours = Replay.objects.filter(amendment__in=visible_amendments(actor(request)))
        return Response(ReplaySerializer(get_object_or_404(ours, pk=id)).data)


urlpatterns = [
    path("protocol-versions/<int:id>/publish/", Publish.as_view(), name="draft-publish"),
    path("protocol-versions/<int:id>/replays/", Replays.as_view(), name="draft-replays"),
    path("replays/<int:id>/", ReplayDetail.as_view(), name="replay"),
]
