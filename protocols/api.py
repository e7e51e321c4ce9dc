"""The rulebook in force at the caller's centre, for programs that build their own forms."""

from typing import Any

from django.http import Http404
from django.urls import path
from django.utils import translation
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from accounts import emergency
from accounts.requests import actor

from .editions import rulebook_in_force
from .engine.search import search


class ProtocolSummarySerializer(serializers.Serializer[Any]):
    number = serializers.CharField()
    title = serializers.DictField(child=serializers.CharField())
    version = serializers.IntegerField()


class ProtocolListSerializer(serializers.Serializer[Any]):
    results = ProtocolSummarySerializer(many=True)
    next = serializers.URLField(allow_null=True)


def _filled_in(content: Any, key: str = "") -> Any:
    """With the centre's emergency number in each text. A text's key is its language."""
    if isinstance(content, dict):
        return {name: _filled_in(item, name) for name, item in content.items()}
    if isinstance(content, list):
        return [_filled_in(item, key) for item in content]
    if isinstance(content, str) and emergency.PLACEHOLDER in content:
        with translation.override(key):
            return emergency.filled_in(content)
    return content


class RulebookView(views.APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request) -> Response:
        """The levels, resources, actions, facts and cards, in the rulebook format."""
        book = rulebook_in_force(actor(request).centre_id)
        frame = book.frame.model_dump(mode="json")
        return Response({"edition": book.edition_number, **_filled_in(frame)})


class ProtocolList(views.APIView):
    @extend_schema(
        operation_id="protocols_list",
        parameters=[OpenApiParameter("q", str, description="A keyword, a phrase or a number.")],
        responses={200: ProtocolListSerializer(many=False)},
    )
    def get(self, request: Request) -> Response:
        """List the protocols, or search them with the best match first."""
        book = rulebook_in_force(actor(request).centre_id)
        query = request.query_params.get("q", "").strip()
        results = [
            {"number": p.number, "title": p.title, "version": book.versions[p.number]}
            for p in (search(book, query) if query else book.protocols.values())
        ]
        return Response({"results": results, "next": None})


class ProtocolDetail(views.APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, number: str) -> Response:
        """The version in force, in the rulebook format."""
        book = rulebook_in_force(actor(request).centre_id)
        if number not in book.protocols:
            raise Http404
        content = book.protocols[number].model_dump(mode="json")
        return Response({"version": book.versions[number], **_filled_in(content)})


urlpatterns = [
    path("rulebook/", RulebookView.as_view(), name="rulebook"),
    path("protocols/", ProtocolList.as_view(), name="protocols"),
    path("protocols/<str:number>/", ProtocolDetail.as_view(), name="protocol"),
]
