from django import template

from audit import losses
from audit.models import Loss
from dispatch.models import Case

register = template.Library()


@register.filter
def latest_loss(case: Case) -> Loss | None:
    return losses.since(case.opened_at).filter(subjects__contains=[case.audit_subject]).last()
