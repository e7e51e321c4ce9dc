"""Drafts, for programs. A step taken with one draft is taken with its whole amendment."""

from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.http import Http404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, generics, parsers, serializers, views
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import ConflictSerializer, RefusesUnknownFields, read
from accounts.api.idempotency import Handler, idempotent
from accounts.requests import actor
from accounts.roles import Permission

from . import naming
from .access import visible_draft, visible_drafts
from .actions import drafting, review
from .candidates import book_at, candidate_of
from .editions import latest_edition
from .engine.drafts import FRAME, part
from .models import MAX_REASON, Amendment, Draft, ProtocolVersion


class StepSerializer(RefusesUnknownFields):
    reason = serializers.CharField(default="", allow_blank=True, max_length=MAX_REASON)


class NewDraftSerializer(StepSerializer):
    content = serializers.DictField(required=False, help_text="By default, what is in force.")
    retire = serializers.BooleanField(default=False)
    beside = serializers.IntegerField(
        required=False, min_value=1, help_text="A draft to review and publish it with."
    )


class EditSerializer(RefusesUnknownFields):
    content = serializers.DictField()
    revision = serializers.IntegerField(min_value=1, help_text="The one that was edited.")


class DraftSummarySerializer(serializers.Serializer[Draft]):
    id = serializers.IntegerField()
    state = serializers.SerializerMethodField()
    protocol = serializers.CharField(source="number", help_text="Blank for the frame.")
    amendment = serializers.IntegerField(source="amendment.number")
    revision = serializers.IntegerField()

    def get_state(self, draft: Draft) -> str:
        if (edition := draft.amendment.edition) and draft.number != FRAME:
            versions = ProtocolVersion.objects.filter(pk__in=edition.version_ids)
            states = versions.filter(protocol__number=draft.number).values_list("state", flat=True)
            return str(states.first() or ProtocolVersion.State.RETIRED)
        return draft.amendment.state


class DraftSerializer(DraftSummarySerializer):
    content = serializers.DictField(allow_null=True)
    problems = serializers.SerializerMethodField()

    def get_problems(self, draft: Draft) -> list[dict[str, Any]]:
        candidate = candidate_of(draft.amendment)
        return [
            {**p.where._asdict(), "blocks": p.blocks, "detail": naming.problem(candidate.book, p)}
            for p in candidate.problems
        ]


class ContentParser(parsers.JSONParser):
    """Rows nest deeper than other bodies may. The action that saves them sets the limit."""

    def parse(self, stream: Any, media_type: Any = None, parser_context: Any = None) -> Any:
        try:
            data = super().parse(stream, media_type, parser_context)
            if isinstance(data, dict):
                "".join(data).encode()
                return data
        except (RecursionError, UnicodeError):
            pass
        raise exceptions.ParseError


def writes(body: Any, answer: Any, status: int = 200) -> Callable[[Handler], Handler]:
    document = extend_schema(request=body, responses={status: answer, 409: ConflictSerializer})
    return lambda handler: document(idempotent(handler))


class NewDraft(views.APIView):
    parser_classes = [ContentParser]

    @writes(NewDraftSerializer, DraftSerializer, 201)
    def post(self, request: Request, number: str = FRAME) -> Response:
        """Start a draft of a protocol or, under `rulebook/`, of the levels, facts and resources."""
        user = actor(request)
        user.require(Permission.EDIT_PROTOCOLS)
        asked = read(NewDraftSerializer, request)
        content = asked.get("content") or part(book_at(latest_edition(user.centre_id)), number)
        if content is None:
            raise Http404
        if asked["retire"] and "content" in asked:
            raise ValidationError({"retire": _("A protocol that is retired takes no content.")})
        content = None if asked["retire"] else content
        if "beside" in asked:
            amendment = visible_draft(user, asked["beside"]).amendment
            draft = drafting.add_draft(user, amendment, number, content)
        else:
            amendment = drafting.start_amendment(
                user, user.centre, {number: content}, asked["reason"]
            )
            draft = amendment.drafts.get()
        return Response(DraftSerializer(draft).data, 201)


class Drafts(generics.ListAPIView[Draft]):
    """The centre's drafts, in every state, oldest first."""

    serializer_class = DraftSummarySerializer

    def get_queryset(self) -> Any:
        return visible_drafts(actor(self.request)).defer("content")


class DraftDetail(views.APIView):
    parser_classes = [ContentParser]

    @extend_schema(responses=DraftSerializer)
    def get(self, request: Request, id: int) -> Response:
        """A draft in the rulebook format, and what the checker finds in its amendment."""
        return Response(DraftSerializer(visible_draft(actor(request), id)).data)

    @writes(EditSerializer, DraftSerializer)
    def put(self, request: Request, id: int) -> Response:
        """Replace the content. Others' edits since `revision` are kept; a clash is a conflict."""
        draft = visible_draft(actor(request), id)
        draft = drafting.save_draft(actor(request), draft, **read(EditSerializer, request))
        return Response(DraftSerializer(draft).data)


class Step(views.APIView):
    step: Callable[..., Amendment] | None = None

    @writes(StepSerializer, DraftSummarySerializer)
    def post(self, request: Request, id: int) -> Response:
        """Take this step with the draft, and with every other draft of its amendment."""
        draft = visible_draft(actor(request), id)
        assert self.step
        draft.amendment = self.step(
            actor(request), draft.amendment, **read(StepSerializer, request)
        )
        return Response(DraftSummarySerializer(draft).data)


_STEPS = {
    "submit": review.submit,
    "withdraw": review.withdraw,
    "send-back": review.send_back,
    "discard": review.discard,
}
urlpatterns = [
    path("rulebook/drafts/", NewDraft.as_view(), name="frame-drafts"),
    path("protocols/<str:number>/drafts/", NewDraft.as_view(), name="protocol-drafts"),
    path("protocol-versions/", Drafts.as_view(), name="drafts"),
    path("protocol-versions/<int:id>/", DraftDetail.as_view(), name="draft"),
    *(
        path(f"protocol-versions/<int:id>/{name}/", Step.as_view(step=step), name=f"draft-{name}")
        for name, step in _STEPS.items()
    ),
]
