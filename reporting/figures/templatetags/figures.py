from django import template
from django.template.defaultfilters import floatformat

register = template.Library()


@register.filter
def span(seconds: float | None) -> str:
    if seconds is None:
        return "—"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 2:
        return f"{round(seconds)}\xa0s"
    hours, minutes = divmod(minutes, 60)
    return f"{hours}\xa0h\xa0{minutes:02}" if hours else f"{minutes}\xa0min\xa0{rest:02}"


@register.filter
def share(percent: float) -> str:
    return f"{floatformat(percent, 1)}\xa0%"


@register.filter
def interval(bounds: tuple[float, float]) -> str:
    low, high = bounds
    return f"{floatformat(low, 1)}–{share(high)}"
