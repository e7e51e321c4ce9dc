from datetime import datetime

from django import template

from audit import losses
from dispatch.models import Case

register = template.Library()


@register.filter
def lost_periods(case: Case) -> list[tuple[datetime, datetime]]:
    return losses.periods(losses.of_chain(case.audit_subject, case.opened_at))
