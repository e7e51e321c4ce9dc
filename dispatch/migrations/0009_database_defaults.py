"""Let code from before these columns insert rows, which it does without naming them."""

import django.contrib.postgres.fields
import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0008_hospital_staff"),
    ]

    operations = [
        migrations.AlterField(
            model_name="alert",
            name="detail",
            field=models.CharField(blank=True, db_default="", default="", max_length=300),
        ),
        migrations.AlterField(
            model_name="call",
            name="difficulty",
            field=models.CharField(
                blank=True,
                choices=[
                    ("mute", "Cannot speak"),
                    ("sight", "Cannot see well"),
                    ("language", "Language barrier"),
                    ("panic", "Panicking"),
                    ("hostile", "Hostile"),
                    ("agitated", "Agitated"),
                    ("other", "Hard to talk to"),
                    ("impossible", "No communication is possible"),
                ],
                db_default="",
                default="",
                max_length=20,
                verbose_name="difficulty in communicating",
            ),
        ),
        migrations.AlterField(
            model_name="call",
            name="language",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=2,
                validators=[django.core.validators.RegexValidator("\\A[a-z]{2}\\Z")],
                verbose_name="caller’s language",
            ),
        ),
        migrations.AlterField(
            model_name="case",
            name="chosen_address",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=300,
                verbose_name="address chosen from the map",
            ),
        ),
        migrations.AlterField(
            model_name="case",
            name="hospital",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=200, verbose_name="hospital"
            ),
        ),
        migrations.AlterField(
            model_name="case",
            name="position_source",
            field=models.CharField(
                blank=True,
                choices=[
                    ("address", "Known address"),
                    ("near_number", "Unknown number: placed at a neighbour’s"),
                    ("street", "Street only, with no number"),
                    ("crossroads", "Known crossroads"),
                    ("place", "Known place"),
                    ("town", "Centre of the town only"),
                    ("map", "Placed on the map by hand"),
                    ("phone", "Position of the caller’s phone"),
                ],
                db_default="",
                default="",
                max_length=20,
                verbose_name="source of the position",
            ),
        ),
        migrations.AlterField(
            model_name="commune",
            name="code",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Such as its INSEE or NIS code. It tells apart communes that share a name.",
                max_length=10,
                verbose_name="code",
            ),
        ),
        migrations.AlterField(
            model_name="engagement",
            name="journeys",
            field=models.JSONField(db_default=[], default=list),
        ),
        migrations.AlterField(
            model_name="handover",
            name="end_of_shift",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AlterField(
            model_name="historicalalert",
            name="detail",
            field=models.CharField(blank=True, db_default="", default="", max_length=300),
        ),
        migrations.AlterField(
            model_name="historicalcall",
            name="difficulty",
            field=models.CharField(
                blank=True,
                choices=[
                    ("mute", "Cannot speak"),
                    ("sight", "Cannot see well"),
                    ("language", "Language barrier"),
                    ("panic", "Panicking"),
                    ("hostile", "Hostile"),
                    ("agitated", "Agitated"),
                    ("other", "Hard to talk to"),
                    ("impossible", "No communication is possible"),
                ],
                db_default="",
                default="",
                max_length=20,
                verbose_name="difficulty in communicating",
            ),
        ),
        migrations.AlterField(
            model_name="historicalcall",
            name="language",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=2,
                validators=[django.core.validators.RegexValidator("\\A[a-z]{2}\\Z")],
                verbose_name="caller’s language",
            ),
        ),
        migrations.AlterField(
            model_name="historicalcase",
            name="chosen_address",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                max_length=300,
                verbose_name="address chosen from the map",
            ),
        ),
        migrations.AlterField(
            model_name="historicalcase",
            name="hospital",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=200, verbose_name="hospital"
            ),
        ),
        migrations.AlterField(
            model_name="historicalcase",
            name="position_source",
            field=models.CharField(
                blank=True,
                choices=[
                    ("address", "Known address"),
                    ("near_number", "Unknown number: placed at a neighbour’s"),
                    ("street", "Street only, with no number"),
                    ("crossroads", "Known crossroads"),
                    ("place", "Known place"),
                    ("town", "Centre of the town only"),
                    ("map", "Placed on the map by hand"),
                    ("phone", "Position of the caller’s phone"),
                ],
                db_default="",
                default="",
                max_length=20,
                verbose_name="source of the position",
            ),
        ),
        migrations.AlterField(
            model_name="historicalcommune",
            name="code",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Such as its INSEE or NIS code. It tells apart communes that share a name.",
                max_length=10,
                verbose_name="code",
            ),
        ),
        migrations.AlterField(
            model_name="historicalengagement",
            name="journeys",
            field=models.JSONField(db_default=[], default=list),
        ),
        migrations.AlterField(
            model_name="historicalhandover",
            name="end_of_shift",
            field=models.BooleanField(db_default=False, default=False),
        ),
        migrations.AlterField(
            model_name="historicalnote",
            name="danger",
            field=models.BooleanField(
                db_default=False, default=False, verbose_name="danger to crews"
            ),
        ),
        migrations.AlterField(
            model_name="historicalnote",
            name="lifts",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=120),
                blank=True,
                db_default=[],
                default=list,
                size=None,
            ),
        ),
        migrations.AlterField(
            model_name="historicalpatient",
            name="category",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=80, verbose_name="category"
            ),
        ),
        migrations.AlterField(
            model_name="historicalpatient",
            name="tag",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=30, verbose_name="tag number"
            ),
        ),
        migrations.AlterField(
            model_name="historicalpatient",
            name="unknown",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=80), db_default=[], default=list, size=None
            ),
        ),
        migrations.AlterField(
            model_name="historicalpatient",
            name="withdrawn_reason",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=1000, verbose_name="reason"
            ),
        ),
        migrations.AlterField(
            model_name="note",
            name="danger",
            field=models.BooleanField(
                db_default=False, default=False, verbose_name="danger to crews"
            ),
        ),
        migrations.AlterField(
            model_name="note",
            name="lifts",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=120),
                blank=True,
                db_default=[],
                default=list,
                size=None,
            ),
        ),
        migrations.AlterField(
            model_name="patient",
            name="category",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=80, verbose_name="category"
            ),
        ),
        migrations.AlterField(
            model_name="patient",
            name="tag",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=30, verbose_name="tag number"
            ),
        ),
        migrations.AlterField(
            model_name="patient",
            name="unknown",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=80), db_default=[], default=list, size=None
            ),
        ),
        migrations.AlterField(
            model_name="patient",
            name="withdrawn_reason",
            field=models.CharField(
                blank=True, db_default="", default="", max_length=1000, verbose_name="reason"
            ),
        ),
    ]
