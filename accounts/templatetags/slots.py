from django import template
from django.utils.safestring import SafeString, mark_safe

from accounts.slots import PARTS

register = template.Library()


@register.simple_tag(takes_context=True)
def slot(context: template.Context, name: str) -> SafeString:
    """Include each template that fills this slot."""
    engine = template.Engine.get_default()
    parts = (engine.get_template(part).render(context) for part in PARTS.get(name, []))
    return mark_safe("".join(parts))
