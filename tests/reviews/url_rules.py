from accounts.models import User
from reporting.reviews.actions import finish
from tests.audiences import ROOM

REVIEWERS = {"supervisor", "medical_director"}
POINTS = {f"point_{number}": "met" for number in range(8)}


def reviewed(case):
    supervisor = User.objects.get(username=f"{case.centre.code}.supervisor")
    return finish(supervisor, case, case.opened_by, [], "5").pk


READERS = REVIEWERS | {"call_taker"}
POLICY = {"seen": 0, "checklist": "Polite", "sample_percent": 5}
RULES = {
    "review-queue": ({}, {"get": REVIEWERS}),
    "reviews-finished": ({}, {"get": REVIEWERS}),
    "my-reviews": ({}, {"get": ROOM}),
    "review-policy": ({}, {"get": REVIEWERS, "post": (REVIEWERS, POLICY)}),
    "reviewing": (
        {"reference": lambda case: case.reference},
        {"get": REVIEWERS, "post": (REVIEWERS, {"seen": 0, "policy": 0, "level": "5", **POINTS})},
    ),
    "review": ({"pk": reviewed}, {"get": READERS, "post": (READERS, {"text": "Thank you"})}),
    "api:reviews": ({}, {"get": REVIEWERS | ROOM}),
    "api:review-queue": ({}, {"get": REVIEWERS}),
    "api:review-checklist": ({}, {"get": REVIEWERS}),
    "api:review": ({"pk": reviewed}, {"get": READERS}),
    "api:review-replies": ({"pk": reviewed}, {"post": (READERS, {"text": "Thank you"})}),
    "api:review-example": ({"pk": reviewed}, {"post": REVIEWERS}),
    "api:case-reviews": (
        {"reference": lambda case: case.reference},
        {"get": REVIEWERS | ROOM, "post": (REVIEWERS, {"level": "5"})},
    ),
}
