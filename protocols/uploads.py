"""Let one view take a file larger than the limit on other requests. vigie.limits enforces it."""

from collections.abc import Callable
from typing import Any, TypeVar

View = TypeVar("View", bound=Callable[..., Any])


def accepts_uploads(megabytes: int) -> Callable[[View], View]:
    def mark(view: View) -> View:
        vars(view)["upload_megabytes"] = megabytes
        return view

    return mark
