"""The review queue, and reviews."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.api.conventions import Pages, RefusesUnknownFields, read
from accounts.models import User
from accounts.requests import actor
from accounts.roles import Permission
from dispatch.api.base import CaseList, optional_id, optional_text, username, writes
from dispatch.api.views import NewestFirst

from . import actions, policies, queue, rules
from .access import visible_reviews
from .models import MAX_TEXT, DraftedExample, Mark, QueueEntry, Reason, Reply, Review


class QueueEntrySerializer(serializers.ModelSerializer[QueueEntry]):
    reference = serializers.CharField(source="case.reference")
    call_taker = username()

    class Meta:
        model = QueueEntry
        fields = ["reference", "reasons", "call_taker", "opened_at"]


class QueueFilterSerializer(serializers.Serializer[Any]):
    reason = serializers.ChoiceField(Reason.choices, required=False)


class ChecklistSerializer(serializers.Serializer[Any]):
    checklist = serializers.ListField(child=serializers.CharField())


class MarkedPointSerializer(serializers.Serializer[Any]):
    point = serializers.CharField()
    mark = serializers.ChoiceField(Mark.choices)


class ReplySerializer(serializers.ModelSerializer[Reply]):
    written_by = username()

    class Meta:
        model = Reply
        fields = ["text", "written_at", "written_by"]


class ReviewSerializer(serializers.ModelSerializer[Review]):
    reference = serializers.CharField(source="case.reference")
    call_taker, reviewed_by = username(), username()
    marks = serializers.SerializerMethodField()
    score = serializers.IntegerField(allow_null=True)
    verdict = serializers.CharField(allow_null=True, help_text="`under`, `agreed` or `over`.")
    replies = ReplySerializer(many=True)

    class Meta:
        model = Review
        fields = [
            *("id", "reference", "call_taker", "decision", "reasons", "marks", "score", "level"),
            *("verdict", "comment", "reviewed_at", "reviewed_by", "replies"),
        ]

    @extend_schema_field(MarkedPointSerializer(many=True))
    def get_marks(self, review: Review) -> list[dict[str, str]]:
        return [{"point": point, "mark": mark} for point, mark in review.marks]


class NewReviewSerializer(RefusesUnknownFields):
    level = serializers.CharField(max_length=80, help_text="The one that you would have chosen.")
    marks = serializers.ListField(
        child=serializers.ChoiceField(Mark.choices),
        default=list,
        max_length=actions.MAX_POINTS,
        help_text="One for each point of the checklist, in order. With none, there is no score.",
    )
    comment = optional_text(MAX_TEXT)
    call_taker = optional_text(80, "A username. By default, the first to decide.")
    decision = optional_id("By default, that person’s first.")


class NewReplySerializer(RefusesUnknownFields):
    text = optional_text(MAX_TEXT, "With none, the call-taker only says that it was read.")


class NewExampleSerializer(RefusesUnknownFields):
    protocol = optional_text(20, "By default, the one that set the proposal.")


class DraftedExampleSerializer(serializers.ModelSerializer[DraftedExample]):
    protocol = serializers.CharField(source="draft.number")

    class Meta:
        model = DraftedExample
        fields = ["protocol", "draft"]


class NewestCaseFirst(Pages):
    ordering = "-case_id"


def _with_parts(reviews: QuerySet[Review]) -> QuerySet[Review]:
    parts = ("case", "decision", "call_taker", "reviewed_by", "replies__written_by")
    return reviews.prefetch_related(*parts)


@extend_schema(parameters=[QueueFilterSerializer])
class Queue(generics.ListAPIView[QueueEntry]):
    """The reviews that are owed, one for each case and person. The newest case comes first."""

    serializer_class, pagination_class = QueueEntrySerializer, NewestCaseFirst

    def get_queryset(self) -> QuerySet[QueueEntry]:
        user = actor(self.request)
        user.require(Permission.OVERSEE_RECORDS)
        asked = QueueFilterSerializer(data=self.request.query_params)
        asked.is_valid(raise_exception=True)
        entries = queue.owed(user.centre_id).select_related("case", "call_taker")
        return entries.filter(reasons__contains=list(asked.validated_data.values()))


class Checklist(generics.GenericAPIView[Any]):
    @extend_schema(responses=ChecklistSerializer)
    def get(self, request: Request) -> Response:
        """The points on which a review is scored."""
        user = actor(request)
        user.require(Permission.OVERSEE_RECORDS)
        return Response(ChecklistSerializer(policies.in_force(user.centre_id)).data)


class Reviews(generics.ListAPIView[Review]):
    """Finished reviews, the newest first. A call-taker gets those of their own calls."""

    serializer_class, pagination_class = ReviewSerializer, NewestFirst

    def get_queryset(self) -> QuerySet[Review]:
        return _with_parts(visible_reviews(actor(self.request)))


class CaseReviews(CaseList):
    serializer_class = ReviewSerializer

    def get_queryset(self) -> QuerySet[Review]:
        return _with_parts(visible_reviews(actor(self.request)).filter(case=self.case))

    @writes(NewReviewSerializer, ReviewSerializer, 201)
    def post(self, request: Request, reference: str) -> Response:
        """Review one person's work on the case."""
        user = actor(request)
        actions.check_reviewer(user, self.case)
        given = read(NewReviewSerializer, request)
        checklist, marks = policies.in_force(user.centre_id).checklist, given.pop("marks")
        if len(marks) not in (0, len(checklist)):
            message = _("Give one mark for each of the %(count)s points of the checklist.")
            raise ValidationError({"marks": message % {"count": len(checklist)}})
        person, points = self._person(given.pop("call_taker")), zip(checklist, marks, strict=False)
        review = actions.finish(user, self.case, person, list(points), **given)
        return Response(ReviewSerializer(review).data, 201)

    def _person(self, name: str) -> User:
        people = rules.people(self.case)
        staff = User.objects.filter(pk__in=people if name else people[:1])
        if person := (staff.filter(username=name) if name else staff).first():
            return person
        message = _("This person took no call and no decision on this case.")
        raise ValidationError({"call_taker": message})


class ReviewView(generics.GenericAPIView[Review]):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self.review = get_object_or_404(visible_reviews(actor(request)), pk=kwargs["pk"])


class ReviewDetail(ReviewView):
    @extend_schema(responses=ReviewSerializer)
    def get(self, request: Request, pk: int) -> Response:
        return Response(ReviewSerializer(self.review).data)


class Replies(ReviewView):
    @writes(NewReplySerializer, ReplySerializer, 201)
    def post(self, request: Request, pk: int) -> Response:
        """Answer a review."""
        reply = actions.answer(actor(request), self.review, **read(NewReplySerializer, request))
        return Response(ReplySerializer(reply).data, 201)


class Examples(ReviewView):
    @writes(NewExampleSerializer, DraftedExampleSerializer, 201)
    def post(self, request: Request, pk: int) -> Response:
        """Draft the call as an example of a protocol, with the reviewer's level and no identity."""
        given = read(NewExampleSerializer, request)
        made = actions.make_example(actor(request), self.review, **given)
        return Response(DraftedExampleSerializer(made).data, 201)


urlpatterns = [
    path("reviews/", Reviews.as_view(), name="reviews"),
    path("reviews/queue/", Queue.as_view(), name="review-queue"),
    path("reviews/checklist/", Checklist.as_view(), name="review-checklist"),
    path("reviews/<int:pk>/", ReviewDetail.as_view(), name="review"),
    path("reviews/<int:pk>/replies/", Replies.as_view(), name="review-replies"),
    path("reviews/<int:pk>/example/", Examples.as_view(), name="review-example"),
    path("cases/<str:reference>/reviews/", CaseReviews.as_view(), name="case-reviews"),
]
