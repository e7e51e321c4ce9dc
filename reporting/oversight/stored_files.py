"""Check the bytes of documents and case files against the hashes that the trail holds."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, Func, Q, TextField
from django.utils.translation import gettext_lazy as _

from audit.faults import Fault
from reporting.paperwork.models import Document

from .models import CaseFile

MODELS = (Document, CaseFile)


class _Sha256(Func):
    """PostgreSQL does the hashing, so no file is ever loaded."""

    template = "coalesce(encode(sha256(%(expressions)s), 'hex'), '')"
    output_field = TextField()


def faults(chosen: Q | None = None) -> Iterator[Fault]:
    for model in MODELS:
        yield from faults_in(model, chosen or Q())


def faults_in(model: Any, chosen: Q) -> Iterator[Fault]:
    rows = model.objects.filter(chosen).annotate(found=_Sha256("file__content"))
    wrong = rows.exclude(sha256=F("found")).values_list("case__reference", "pk", "found")
    for reference, pk, found in wrong.iterator():
        wording = (
            _("the file of {model} {number} was replaced")
            if found
            else _("the file of {model} {number} is missing")
        )
        yield Fault.of(f"case:{reference}", wording, model=model._meta.label_lower, number=pk)
