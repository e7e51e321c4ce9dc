"""The demo's paperwork, entered through the ordinary actions. See fixtures/paperwork/demo/."""

from datetime import timedelta
from typing import Any

import yaml
from django.utils import timezone

from accounts.models import Centre, User
from dispatch.models import Case, Hospital

from . import letterhead
from .actions import documents, forms, policy, refusals
from .layout import FOLDER, layout_of

SIGNATURES = {
    "patient": [[[90, 170], [150, 50], [170, 180], [230, 90], [260, 160], [330, 110], [500, 130]]],
    "chief": [[[80, 60], [110, 190], [200, 70], [210, 170], [420, 100]], [[120, 200], [480, 170]]],
    "witness": [[[100, 150], [180, 60], [140, 190], [300, 100], [330, 160], [470, 80]]],
}


def prepare(centre: Centre) -> list[dict[str, Any]]:
    """Give a centre its letterhead. Returns its stories, which have `paperwork` steps."""
    plan = yaml.safe_load((FOLDER / "demo" / f"{centre.rulebook}.yaml").read_bytes())
    logo = letterhead.as_logo((FOLDER / "demo" / f"{centre.rulebook}.png").read_bytes())
    policy.save_policy(None, centre, {"letterhead": plan["letterhead"]}, logo)
    return list(plan["cases"])


def fill_in(user: User, case: Case, kind: str, values: dict[str, Any]) -> None:
    """Times are given in minutes ago, and hospitals by name. It does the worker's part too."""

    def typed(name: str, value: Any) -> Any:
        field = layout_of(kind).field(name)
        assert field, name
        if field.type in ("time", "date") and isinstance(value, int):
            at = (timezone.now() - timedelta(minutes=value)).astimezone(user.centre.zone)
            return (at.date() if field.type == "date" else at).isoformat()
        if field.type == "hospital":
            return Hospital.objects.get(centre=user.centre, name=value).pk
        return value

    patient = case.patients.get(number=1)
    forms.fill(user, patient, kind, {name: typed(name, value) for name, value in values.items()})
    forms.sign(user, patient, kind, SIGNATURES)
    for refusal in case.refusals.filter(doctor_told_at=None):
        refusals.follow_up(refusal)
    for document in case.documents.exclude(due_at=None):
        documents.render(document)
