"""The deadlines of psychiatric admissions that are still to be met."""

from datetime import timedelta

from django.core.cache import cache
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from accounts.models import User

from . import access, merged
from .models import Form
from .rules.admission import Deadline, deadlines

RECENT = timedelta(days=30)
SEARCH_SECONDS = 60


def unmet(forms: QuerySet[Form]) -> list[tuple[Form, Deadline]]:
    """Earliest first. Nothing more can be done for a measure that has ended."""
    recent = merged.not_continued(forms).filter(
        kind=Form.Kind.ADMISSION, started_at__gte=timezone.now() - RECENT
    )
    found = [
        (form, deadline)
        for form in recent.select_related("case", "patient")
        if "lifted_at" not in form.values
        for deadline in deadlines(form)
        if not deadline.done_at
    ]
    return sorted(found, key=lambda pair: pair[1].due_at)


def _missed(forms: QuerySet[Form]) -> list[tuple[Form, Deadline]]:
    return [pair for pair in unmet(forms) if pair[1].state == "overdue"]


def notices(user: User) -> str:
    """Every page asks each second, so only the forms found by the last search are read again."""
    if not access.oversees(user):
        return ""
    forms = Form.objects.filter(case__centre_id=user.centre_id)
    suspects = cache.get_or_set(
        f"missed-deadlines:{user.centre_id}",
        lambda: {form.pk for form, _deadline in _missed(forms)},
        SEARCH_SECONDS,
    )
    if not suspects:
        return ""
    missed = _missed(forms.filter(pk__in=suspects))
    return render_to_string("paperwork/notices.html", {"missed": missed})
