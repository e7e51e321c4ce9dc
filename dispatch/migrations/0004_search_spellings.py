"""Let the cases that are already stored be found without their names' marks and spaces."""

from collections import defaultdict
from typing import Any

from django.db import migrations

from dispatch import spellings

BATCH = 5000
ADD_WORDS = """
UPDATE dispatch_searchentry SET words = words || added.vector::tsvector
FROM unnest(%s::bigint[], %s::text[]) AS added (case_id, vector)
WHERE dispatch_searchentry.case_id = added.case_id AND words <> words || added.vector::tsvector
"""


def add_spellings(apps: Any, schema_editor: Any) -> None:
    Case, Call, Patient = (apps.get_model("dispatch", name) for name in ("Case", "Call", "Patient"))
    cases, last = Case.objects.order_by("pk").values_list("pk", "address", "municipality"), 0
    while batch := list(cases.filter(pk__gt=last)[:BATCH]):
        these = {"case_id__gt": last, "case_id__lte": batch[-1][0], "detached": False}
        names: dict[int, list[str]] = defaultdict(list)
        for pk, *known in (
            *Call.objects.filter(**these).values_list("case_id", "caller_name"),
            *Patient.objects.filter(**these).values_list("case_id", "given_name", "family_name"),
        ):
            names[pk] += known
        vectors = [
            spellings.as_vector(spellings.of_record([municipality, *names[pk]], address))
            for pk, address, municipality in batch
        ]
        with schema_editor.connection.cursor() as cursor:
            cursor.execute(ADD_WORDS, [[pk for pk, *_place in batch], vectors])
        last = batch[-1][0]


class Migration(migrations.Migration):
    dependencies = [("dispatch", "0003_patient_safety")]

    operations = [migrations.RunPython(add_spellings, migrations.RunPython.noop)]
