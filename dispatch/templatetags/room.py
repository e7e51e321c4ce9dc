from datetime import datetime

from django import template
from django.utils import timezone
from django.utils.html import format_html
from django.utils.safestring import SafeString

from dispatch import names

register = template.Library()
register.simple_tag(names.resource, name="kind_name")
register.simple_tag(names.need, name="need_name")
register.simple_tag(names.tactic, name="tactic_name")
register.simple_tag(names.capabilities, name="capability_names")


@register.filter
def clock(moment: datetime) -> SafeString:
    """The time since a moment, or until it. The page counts, so the markup never changes."""
    local = timezone.localtime(moment)
    markup = '<time data-clock datetime="{}" title="{}"></time>'
    return format_html(markup, local.isoformat(timespec="milliseconds"), f"{local:%d/%m %H:%M:%S}")


@register.filter
def hour(moment: datetime) -> str:
    """With the day, unless it is today."""
    local = timezone.localtime(moment)
    return f"{local:%H:%M}" if local.date() == timezone.localdate() else f"{local:%d/%m %H:%M}"
