from django.contrib.postgres.operations import AddIndexConcurrently
from django.db import migrations, models


class Migration(migrations.Migration):
    atomic = False

    dependencies = [
        ("dispatch", "0009_database_defaults"),
    ]

    operations = [
        AddIndexConcurrently(
            model_name="engagement",
            index=models.Index(fields=["unit", "ended_at"], name="engagements_of_a_unit"),
        ),
        AddIndexConcurrently(
            model_name="handover",
            index=models.Index(fields=["acknowledged_at"], name="handovers_lately_taken"),
        ),
    ]
