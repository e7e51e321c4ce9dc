"""For the status page: the machines that seal, the database's failovers, and what it lost."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from accounts.models import User
from audit import keepers, losses
from audit.models import Failover, Keeper
from dispatch.models import Case

FAILOVERS_SHOWN_FOR = timedelta(days=7)


def context(user: User) -> dict[str, Any]:
    now, lost = timezone.now(), list(losses.outstanding())
    subjects = {subject for loss in lost for subject in loss.subjects}
    # Those of other centres are never named.
    ours = f"case:{user.centre.code}-"
    references = sorted(s.removeprefix("case:") for s in subjects if s.startswith(ours))
    kept = Case.objects.filter(centre=user.centre, reference__in=references)
    damaged = set(kept.values_list("reference", flat=True))
    return {
        "loss_noticed_at": min((loss.noticed_at for loss in lost), default=None),
        "vanished_cases": [reference for reference in references if reference not in damaged],
        "damaged_cases": sorted(damaged),
        "other_subjects": len(subjects) - len(references),
        "keepers": Keeper.objects.order_by("name"),
        "silent_before": now - keepers.SILENT_AFTER,
        "failovers": Failover.objects.filter(noticed_at__gt=now - FAILOVERS_SHOWN_FOR).order_by(
            "-noticed_at"
        ),
    }
