import django.contrib.postgres.fields
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0007_hospital_role"),
        ("dispatch", "0008_hospital_staff"),
        ("figures", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="casefigures",
            name="has_outcome",
            field=models.BooleanField(db_default=False),
        ),
        migrations.AddField(
            model_name="casefigures",
            name="to_arrival",
            field=models.FloatField(null=True),
        ),
        migrations.CreateModel(
            name="PatientFigures",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("number", models.PositiveSmallIntegerField()),
                ("level", models.CharField(blank=True, max_length=80)),
                (
                    "protocols",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                (
                    "rows",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                (
                    "flags",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                ("needed_level", models.CharField(blank=True, max_length=80)),
                (
                    "verdict",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("under", "Under-triage"),
                            ("agreed", "Same level"),
                            ("over", "Over-triage"),
                        ],
                        max_length=10,
                    ),
                ),
                ("below_proposal", models.BooleanField(default=False)),
                ("found_in_arrest", models.BooleanField(default=False)),
                ("to_recognition", models.FloatField(null=True)),
                ("to_cpr", models.FloatField(null=True)),
                ("to_arrival", models.FloatField(null=True)),
                (
                    "call_taker",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="dispatch.case",
                    ),
                ),
                (
                    "centre",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="accounts.centre",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(fields=["centre", "day"], name="figures_pat_centre__23744e_idx")
                ],
            },
        ),
        # The worker derives the new figures of the cases that are there already.
        migrations.RunSQL(
            "INSERT INTO figures_change (subject) SELECT 'case:' || reference FROM dispatch_case ORDER BY id",
            migrations.RunSQL.noop,
        ),
    ]
