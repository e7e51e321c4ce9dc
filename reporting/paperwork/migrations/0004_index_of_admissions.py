from django.contrib.postgres.operations import AddIndexConcurrently
from django.db import migrations, models


class Migration(migrations.Migration):
    atomic = False

    dependencies = [
        ("paperwork", "0003_database_defaults"),
    ]

    operations = [
        AddIndexConcurrently(
            model_name="form",
            index=models.Index(
                condition=models.Q(("kind", "admission")), fields=["started_at"], name="admissions"
            ),
        ),
    ]
