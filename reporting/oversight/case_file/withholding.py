"""What a case file never holds."""

from typing import Any

from dispatch.models import ShownNote
from reporting.outcomes.models import Outcome
from reporting.oversight.models import CaseFile, Hold
from reporting.reviews.models import DraftedExample, Reply, Review


def is_withheld(row: Any, case_file: CaseFile) -> bool:
    # A review is about a member of staff.
    if isinstance(row, Review | Reply | DraftedExample):
        return True
    # It showed because of a wrong address, number or name, so it is about someone else.
    if isinstance(row, ShownNote):
        return bool(ShownNote.objects.filter(pk=row.pk, state=ShownNote.State.UNRELATED).exists())
    # It may have been another patient's.
    if isinstance(row, Outcome) and case_file.patient:
        return bool(Outcome.objects.get(pk=row.pk).withdrawn_reason)
    # These say who else has asked about the case.
    return bool(case_file.patient) and isinstance(row, Hold | CaseFile)
