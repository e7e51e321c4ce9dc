from django import template

from dispatch.models import Case
from reporting.paperwork import merged
from reporting.paperwork.local import Local

register = template.Library()


@register.simple_tag
def offered_forms(case: Case) -> dict[str, str]:
    local = Local(case.centre)
    return {kind: local.title(kind) for kind in local.country.forms}


@register.simple_tag
def paperwork_stamp(case: Case) -> int:
    return merged.stamp(case)
