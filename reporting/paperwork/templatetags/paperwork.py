from django import template

from dispatch.models import Case
from reporting.paperwork import merged
from reporting.paperwork.local import country_of
from reporting.paperwork.models import Form

register = template.Library()


@register.simple_tag
def offered_forms(case: Case) -> list[Form.Kind]:
    return [Form.Kind(kind) for kind in country_of(case.centre.phone_region).forms]


@register.simple_tag
def paperwork_stamp(case: Case) -> int:
    return merged.stamp(case)
