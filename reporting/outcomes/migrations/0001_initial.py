import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

from audit import guards


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("dispatch", "0008_hospital_staff"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="HistoricalAcknowledgement",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("history_change_reason", models.TextField(null=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("level", models.CharField(blank=True, max_length=80)),
                ("given_at", models.DateTimeField()),
                (
                    "history_id",
                    models.BigAutoField(editable=False, primary_key=True, serialize=False),
                ),
                ("history_date", models.DateTimeField(db_index=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.case",
                    ),
                ),
                (
                    "given_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "hospital",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.hospital",
                    ),
                ),
                (
                    "patient",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.patient",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical acknowledgement",
                "verbose_name_plural": "historical acknowledgements",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalOutcome",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("history_change_reason", models.TextField(null=True)),
                ("history_user_id", models.BigIntegerField(null=True)),
                ("needed_level", models.CharField(max_length=80, verbose_name="level needed")),
                (
                    "diagnosis",
                    models.CharField(blank=True, max_length=200, verbose_name="diagnosis"),
                ),
                ("code", models.CharField(blank=True, max_length=10)),
                ("code_label", models.TextField(blank=True)),
                (
                    "fate",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("home", "Home"),
                            ("admitted", "Admitted to a ward"),
                            ("intensive_care", "Intensive care or emergency procedure"),
                            ("transferred", "Sent on to a hospital"),
                            ("left", "Left against advice"),
                            ("died", "Died"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "arrest",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("found_on_scene", "Already in arrest when help arrived"),
                            ("later", "Arrest after help had arrived"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("hospital", "Hospital"),
                            ("spreadsheet", "Hospital’s spreadsheet"),
                            ("centre", "Entered at the centre"),
                            ("api", "Sent through the API"),
                            ("duty_doctor", "Duty doctor"),
                            ("crew", "Crew"),
                        ],
                        max_length=20,
                    ),
                ),
                ("origin", models.CharField(blank=True, max_length=100)),
                ("recorded_at", models.DateTimeField()),
                ("withdrawn_reason", models.CharField(blank=True, max_length=1000)),
                (
                    "history_id",
                    models.BigAutoField(editable=False, primary_key=True, serialize=False),
                ),
                ("history_date", models.DateTimeField(db_index=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.case",
                    ),
                ),
                (
                    "patient",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="dispatch.patient",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical outcome",
                "verbose_name_plural": "historical outcomes",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Outcome",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("needed_level", models.CharField(max_length=80, verbose_name="level needed")),
                (
                    "diagnosis",
                    models.CharField(blank=True, max_length=200, verbose_name="diagnosis"),
                ),
                ("code", models.CharField(blank=True, max_length=10)),
                ("code_label", models.TextField(blank=True)),
                (
                    "fate",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("home", "Home"),
                            ("admitted", "Admitted to a ward"),
                            ("intensive_care", "Intensive care or emergency procedure"),
                            ("transferred", "Sent on to a hospital"),
                            ("left", "Left against advice"),
                            ("died", "Died"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "arrest",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("found_on_scene", "Already in arrest when help arrived"),
                            ("later", "Arrest after help had arrived"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "source",
                    models.CharField(
                        choices=[
                            ("hospital", "Hospital"),
                            ("spreadsheet", "Hospital’s spreadsheet"),
                            ("centre", "Entered at the centre"),
                            ("api", "Sent through the API"),
                            ("duty_doctor", "Duty doctor"),
                            ("crew", "Crew"),
                        ],
                        max_length=20,
                    ),
                ),
                ("origin", models.CharField(blank=True, max_length=100)),
                ("recorded_at", models.DateTimeField()),
                ("withdrawn_reason", models.CharField(blank=True, max_length=1000)),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outcomes",
                        to="dispatch.case",
                    ),
                ),
                (
                    "patient",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="outcomes",
                        to="dispatch.patient",
                    ),
                ),
                (
                    "recorded_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Acknowledgement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("level", models.CharField(blank=True, max_length=80)),
                ("given_at", models.DateTimeField()),
                (
                    "case",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="acknowledgements",
                        to="dispatch.case",
                    ),
                ),
                (
                    "given_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "hospital",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="dispatch.hospital",
                    ),
                ),
                (
                    "patient",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="dispatch.patient",
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
                "indexes": [
                    models.Index(
                        fields=["hospital", "given_at"], name="outcomes_ac_hospita_5a6540_idx"
                    )
                ],
            },
        ),
        guards.never_deleted("outcomes_outcome"),
        guards.append_only(
            "outcomes_acknowledgement",
            "outcomes_historicaloutcome",
            "outcomes_historicalacknowledgement",
        ),
    ]
