"""Let code from before these columns insert rows, which it does without naming them."""

import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("paperwork", "0002_in_the_field"),
    ]

    operations = [
        migrations.AlterField(
            model_name="document",
            name="language",
            field=models.CharField(blank=True, db_default="", default="", max_length=2),
        ),
        migrations.AlterField(
            model_name="form",
            name="overruled",
            field=models.JSONField(db_default={}, default=dict),
        ),
        migrations.AlterField(
            model_name="form",
            name="withdrawn",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.BigIntegerField(), db_default=[], default=list, size=None
            ),
        ),
        migrations.AlterField(
            model_name="historicaldocument",
            name="language",
            field=models.CharField(blank=True, db_default="", default="", max_length=2),
        ),
        migrations.AlterField(
            model_name="historicalform",
            name="overruled",
            field=models.JSONField(db_default={}, default=dict),
        ),
        migrations.AlterField(
            model_name="historicalform",
            name="withdrawn",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.BigIntegerField(), db_default=[], default=list, size=None
            ),
        ),
        migrations.AlterField(
            model_name="historicalpolicy",
            name="glucose_unit",
            field=models.CharField(
                blank=True,
                choices=[("g/L", "g/L"), ("mg/dL", "mg/dL"), ("mmol/L", "mmol/L")],
                db_default="",
                default="",
                help_text="Leave it empty for the usual unit in the centre’s country.",
                max_length=10,
                verbose_name="unit of blood sugar",
            ),
        ),
        migrations.AlterField(
            model_name="historicalpolicy",
            name="logo",
            field=models.CharField(blank=True, db_default="", default="", max_length=64),
        ),
        migrations.AlterField(
            model_name="historicalpolicy",
            name="wording",
            field=models.JSONField(blank=True, db_default={}, default=dict),
        ),
        migrations.AlterField(
            model_name="policy",
            name="glucose_unit",
            field=models.CharField(
                blank=True,
                choices=[("g/L", "g/L"), ("mg/dL", "mg/dL"), ("mmol/L", "mmol/L")],
                db_default="",
                default="",
                help_text="Leave it empty for the usual unit in the centre’s country.",
                max_length=10,
                verbose_name="unit of blood sugar",
            ),
        ),
        migrations.AlterField(
            model_name="policy",
            name="logo",
            field=models.CharField(blank=True, db_default="", default="", max_length=64),
        ),
        migrations.AlterField(
            model_name="policy",
            name="wording",
            field=models.JSONField(blank=True, db_default={}, default=dict),
        ),
    ]
