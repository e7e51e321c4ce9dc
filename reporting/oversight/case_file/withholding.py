"""What no case file holds, whoever it is for."""

from typing import Any

from dispatch.models import ShownNote
from reporting.reviews.models import Reply, Review


def is_never_issued(row: Any) -> bool:
    # A review is about a member of staff.
    if isinstance(row, Review | Reply):
        return True
    # It showed because of a wrong address, number or name, so it is about someone else.
    unrelated = ShownNote.objects.filter(pk=row.pk, state=ShownNote.State.UNRELATED)
    return isinstance(row, ShownNote) and unrelated.exists()
