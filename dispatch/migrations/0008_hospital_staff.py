import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0007_care"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicalhospital",
            name="staff",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.BigIntegerField(),
                blank=True,
                db_default=[],
                default=list,
                size=None,
                verbose_name="staff",
            ),
        ),
        migrations.AddField(
            model_name="hospital",
            name="staff",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.BigIntegerField(),
                blank=True,
                db_default=[],
                default=list,
                size=None,
                verbose_name="staff",
            ),
        ),
    ]
