"""Places that a page leaves open, for the packages above its own to fill."""

# By slot, the names of its templates, in the order of INSTALLED_APPS.
PARTS: dict[str, list[str]] = {}


def fill(slot: str, template: str) -> None:
    """Call it from an app's `ready`. The template gets the context of the page."""
    PARTS.setdefault(slot, []).append(template)
