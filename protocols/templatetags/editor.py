from django import template

from protocols import naming

register = template.Library()
register.filter("cause", naming.cause)
