"""For the status page: the machines that seal, the database's failovers, and what it lost."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from accounts.models import User
from audit import keepers, losses
from audit.models import Failover, Keeper, Loss
from dispatch.models import Case

SHOWN_FOR = timedelta(days=7)


def context(user: User) -> dict[str, Any]:
    now = timezone.now()
    # An accepted loss stays listed for a while, as the room may not have made it good yet.
    recent = Loss.objects.filter(noticed_at__gt=now - SHOWN_FOR)
    outstanding = list(losses.outstanding())
    lost = outstanding or list(recent)
    subjects = {subject for loss in lost for subject in loss.subjects}
    # Those of other centres are never named.
    ours = f"case:{user.centre.code}-"
    references = sorted(s.removeprefix("case:") for s in subjects if s.startswith(ours))
    kept = Case.objects.filter(centre=user.centre, reference__in=references)
    damaged = set(kept.values_list("reference", flat=True))
    return {
        "is_loss_outstanding": bool(outstanding),
        "lost_periods": losses.periods(lost),
        "vanished_cases": [reference for reference in references if reference not in damaged],
        "damaged_cases": sorted(damaged),
        "other_subjects": len(subjects) - len(references),
        "keepers": Keeper.objects.order_by("name"),
        "silent_before": now - keepers.SILENT_AFTER,
        "failovers": Failover.objects.filter(noticed_at__gt=now - SHOWN_FOR).order_by(
            "-noticed_at"
        ),
    }
