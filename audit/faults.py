from typing import TYPE_CHECKING, NamedTuple

from django.utils.text import format_lazy

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise

# The subject of the faults that concern the seals themselves.
SEALS = "seals"


class Fault(NamedTuple):
    subject: str
    # Worded when it is read, in the language that is active then.
    problem: "_StrOrPromise"

    @classmethod
    def of(cls, subject: str, wording: "_StrOrPromise", **values: object) -> "Fault":
        return cls(subject, format_lazy(wording, **values))
