import django.contrib.postgres.fields
import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

from audit import guards
from audit.operations import CreateModels


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_room"),
        ("accounts", "__first__"),
        ("dispatch", "0001_initial"),
        ("protocols", "0001_initial"),
    ]

    operations = [
        CreateModels(
            migrations.CreateModel(
                name="Alert",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    (
                        "kind",
                        models.CharField(
                            choices=[
                                ("not_sent", "Help was not sent in time"),
                                ("not_arrived", "Help did not arrive in time"),
                                ("not_decided", "The answers call for more than was decided"),
                                ("not_answered", "A ringing call is not answered"),
                                ("not_taken", "A call has waited too long in its queue"),
                                ("callback_late", "A callback is long overdue"),
                                ("callback_failed", "A caller cannot be reached"),
                            ],
                            max_length=30,
                        ),
                    ),
                    ("cause", models.CharField(max_length=80)),
                    ("raised_at", models.DateTimeField()),
                    ("acknowledged_at", models.DateTimeField(null=True)),
                    (
                        "acknowledged_by",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "case",
                        models.ForeignKey(
                            db_index=False,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="alerts",
                            to="dispatch.case",
                        ),
                    ),
                ],
                options={
                    "ordering": ["id"],
                    "indexes": [
                        models.Index(
                            condition=models.Q(("acknowledged_at", None)),
                            fields=["id"],
                            name="unseen_alerts",
                        )
                    ],
                    "constraints": [
                        models.UniqueConstraint(
                            fields=("case", "kind", "cause"), name="one_alert_a_cause"
                        ),
                        models.CheckConstraint(
                            condition=models.Q(
                                models.Q(("acknowledged_at", None), ("acknowledged_by", None)),
                                models.Q(
                                    ("acknowledged_at__isnull", False),
                                    ("acknowledged_by__isnull", False),
                                ),
                                _connector="OR",
                            ),
                            name="alert_acknowledged_by_someone",
                        ),
                    ],
                },
            ),
            migrations.CreateModel(
                name="Arrangement",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("resource", models.CharField(max_length=80)),
                    ("tactic", models.CharField(blank=True, max_length=80)),
                    ("does_without", models.BooleanField()),
                    ("reason", models.CharField(blank=True, max_length=1000)),
                    ("made_at", models.DateTimeField()),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="arrangements",
                            to="dispatch.case",
                        ),
                    ),
                    (
                        "made_by",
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
                name="Queue",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    (
                        "key",
                        models.SlugField(
                            db_index=False,
                            help_text="Its name in the API and in the rulebook.",
                            verbose_name="key",
                        ),
                    ),
                    (
                        "role",
                        models.CharField(
                            choices=[
                                ("call_taker", "Call-taker"),
                                ("dispatcher", "Dispatcher"),
                                ("doctor", "Regulating doctor"),
                                ("supervisor", "Supervisor"),
                            ],
                            max_length=30,
                            verbose_name="worked by",
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                    (
                        "menu_key",
                        models.CharField(
                            blank=True,
                            help_text="Calls that the telephone system announces with this key ring here.",
                            max_length=10,
                            verbose_name="voice-menu key",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "queue",
                    "verbose_name_plural": "queues",
                    "ordering": ["name"],
                    "constraints": [
                        models.UniqueConstraint(fields=("centre", "name"), name="one_queue_a_name"),
                        models.UniqueConstraint(fields=("centre", "key"), name="one_queue_a_key"),
                    ],
                },
            ),
            migrations.CreateModel(
                name="Hospital",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    (
                        "address",
                        models.CharField(blank=True, max_length=300, verbose_name="address"),
                    ),
                    (
                        "municipality",
                        models.CharField(blank=True, max_length=100, verbose_name="municipality"),
                    ),
                    (
                        "latitude",
                        models.FloatField(
                            blank=True,
                            null=True,
                            validators=[
                                django.core.validators.MinValueValidator(-90),
                                django.core.validators.MaxValueValidator(90),
                            ],
                            verbose_name="latitude",
                        ),
                    ),
                    (
                        "longitude",
                        models.FloatField(
                            blank=True,
                            null=True,
                            validators=[
                                django.core.validators.MinValueValidator(-180),
                                django.core.validators.MaxValueValidator(180),
                            ],
                            verbose_name="longitude",
                        ),
                    ),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    ("phone", models.CharField(blank=True, max_length=100, verbose_name="phone")),
                    (
                        "capabilities",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.CharField(max_length=80),
                            blank=True,
                            default=list,
                            size=None,
                            verbose_name="capabilities",
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "hospital",
                    "verbose_name_plural": "hospitals",
                    "ordering": ["name"],
                    "constraints": [
                        models.UniqueConstraint(
                            fields=("centre", "name"), name="one_hospital_a_name"
                        )
                    ],
                },
            ),
            migrations.CreateModel(
                name="HistoricalAlert",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    (
                        "kind",
                        models.CharField(
                            choices=[
                                ("not_sent", "Help was not sent in time"),
                                ("not_arrived", "Help did not arrive in time"),
                                ("not_decided", "The answers call for more than was decided"),
                                ("not_answered", "A ringing call is not answered"),
                                ("not_taken", "A call has waited too long in its queue"),
                                ("callback_late", "A callback is long overdue"),
                                ("callback_failed", "A caller cannot be reached"),
                            ],
                            max_length=30,
                        ),
                    ),
                    ("cause", models.CharField(max_length=80)),
                    ("raised_at", models.DateTimeField()),
                    ("acknowledged_at", models.DateTimeField(null=True)),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
                        ),
                    ),
                    (
                        "acknowledged_by",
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
                ],
                options={
                    "verbose_name": "historical alert",
                    "verbose_name_plural": "historical alerts",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalArrangement",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("resource", models.CharField(max_length=80)),
                    ("tactic", models.CharField(blank=True, max_length=80)),
                    ("does_without", models.BooleanField()),
                    ("reason", models.CharField(blank=True, max_length=1000)),
                    ("made_at", models.DateTimeField()),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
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
                        "made_by",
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
                    "verbose_name": "historical arrangement",
                    "verbose_name_plural": "historical arrangements",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalHospital",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    (
                        "address",
                        models.CharField(blank=True, max_length=300, verbose_name="address"),
                    ),
                    (
                        "municipality",
                        models.CharField(blank=True, max_length=100, verbose_name="municipality"),
                    ),
                    (
                        "latitude",
                        models.FloatField(
                            blank=True,
                            null=True,
                            validators=[
                                django.core.validators.MinValueValidator(-90),
                                django.core.validators.MaxValueValidator(90),
                            ],
                            verbose_name="latitude",
                        ),
                    ),
                    (
                        "longitude",
                        models.FloatField(
                            blank=True,
                            null=True,
                            validators=[
                                django.core.validators.MinValueValidator(-180),
                                django.core.validators.MaxValueValidator(180),
                            ],
                            verbose_name="longitude",
                        ),
                    ),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    ("phone", models.CharField(blank=True, max_length=100, verbose_name="phone")),
                    (
                        "capabilities",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.CharField(max_length=80),
                            blank=True,
                            default=list,
                            size=None,
                            verbose_name="capabilities",
                        ),
                    ),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical hospital",
                    "verbose_name_plural": "historical hospitals",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalMerge",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("calls", models.JSONField()),
                    ("patients", models.JSONField()),
                    ("changes", models.JSONField()),
                    (
                        "added_patients",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.PositiveSmallIntegerField(), size=None
                        ),
                    ),
                    ("merged_at", models.DateTimeField()),
                    ("undone_at", models.DateTimeField(null=True)),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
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
                        "merged_by",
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
                        "source",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="dispatch.case",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical merge",
                    "verbose_name_plural": "historical merges",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalQueue",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    (
                        "key",
                        models.SlugField(
                            db_index=False,
                            help_text="Its name in the API and in the rulebook.",
                            verbose_name="key",
                        ),
                    ),
                    (
                        "role",
                        models.CharField(
                            choices=[
                                ("call_taker", "Call-taker"),
                                ("dispatcher", "Dispatcher"),
                                ("doctor", "Regulating doctor"),
                                ("supervisor", "Supervisor"),
                            ],
                            max_length=30,
                            verbose_name="worked by",
                        ),
                    ),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                    (
                        "menu_key",
                        models.CharField(
                            blank=True,
                            help_text="Calls that the telephone system announces with this key ring here.",
                            max_length=10,
                            verbose_name="voice-menu key",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical queue",
                    "verbose_name_plural": "historical queues",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalStation",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    (
                        "address",
                        models.CharField(blank=True, max_length=300, verbose_name="address"),
                    ),
                    (
                        "municipality",
                        models.CharField(blank=True, max_length=100, verbose_name="municipality"),
                    ),
                    (
                        "latitude",
                        models.FloatField(
                            blank=True,
                            null=True,
                            validators=[
                                django.core.validators.MinValueValidator(-90),
                                django.core.validators.MaxValueValidator(90),
                            ],
                            verbose_name="latitude",
                        ),
                    ),
                    (
                        "longitude",
                        models.FloatField(
                            blank=True,
                            null=True,
                            validators=[
                                django.core.validators.MinValueValidator(-180),
                                django.core.validators.MaxValueValidator(180),
                            ],
                            verbose_name="longitude",
                        ),
                    ),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                    (
                        "hosts_smur",
                        models.BooleanField(
                            default=False, verbose_name="a SMUR is based in its town"
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical station",
                    "verbose_name_plural": "historical stations",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="Station",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    (
                        "address",
                        models.CharField(blank=True, max_length=300, verbose_name="address"),
                    ),
                    (
                        "municipality",
                        models.CharField(blank=True, max_length=100, verbose_name="municipality"),
                    ),
                    (
                        "latitude",
                        models.FloatField(
                            blank=True,
                            null=True,
                            validators=[
                                django.core.validators.MinValueValidator(-90),
                                django.core.validators.MaxValueValidator(90),
                            ],
                            verbose_name="latitude",
                        ),
                    ),
                    (
                        "longitude",
                        models.FloatField(
                            blank=True,
                            null=True,
                            validators=[
                                django.core.validators.MinValueValidator(-180),
                                django.core.validators.MaxValueValidator(180),
                            ],
                            verbose_name="longitude",
                        ),
                    ),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    (
                        "centre",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                    (
                        "hosts_smur",
                        models.BooleanField(
                            default=False, verbose_name="a SMUR is based in its town"
                        ),
                    ),
                ],
                options={
                    "verbose_name": "station",
                    "verbose_name_plural": "stations",
                    "ordering": ["name"],
                    "constraints": [
                        models.UniqueConstraint(
                            fields=("centre", "name"), name="one_station_a_name"
                        )
                    ],
                },
            ),
            migrations.CreateModel(
                name="Merge",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("calls", models.JSONField()),
                    ("patients", models.JSONField()),
                    ("changes", models.JSONField()),
                    (
                        "added_patients",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.PositiveSmallIntegerField(), size=None
                        ),
                    ),
                    ("merged_at", models.DateTimeField()),
                    ("undone_at", models.DateTimeField(null=True)),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="merges",
                            to="dispatch.case",
                        ),
                    ),
                    (
                        "merged_by",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "source",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="merged_into",
                            to="dispatch.case",
                        ),
                    ),
                ],
                options={
                    "ordering": ["id"],
                    "constraints": [
                        models.UniqueConstraint(
                            condition=models.Q(("undone_at", None)),
                            fields=("source",),
                            name="one_merge_a_source",
                        )
                    ],
                },
            ),
            migrations.CreateModel(
                name="HistoricalConsultation",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("resource", models.CharField(max_length=80)),
                    (
                        "state",
                        models.CharField(
                            choices=[
                                ("waiting", "Awaiting an answer"),
                                ("confirmed", "Confirmed"),
                                ("declined", "Declined"),
                                ("lapsed", "No answer in time"),
                                ("withdrawn", "No longer in question"),
                            ],
                            default="waiting",
                            max_length=20,
                        ),
                    ),
                    ("opened_at", models.DateTimeField()),
                    ("lapses_at", models.DateTimeField(null=True)),
                    ("settled_at", models.DateTimeField(null=True)),
                    ("contact", models.CharField(blank=True, max_length=200)),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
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
                ],
                options={
                    "verbose_name": "historical consultation",
                    "verbose_name_plural": "historical consultations",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalLiaison",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    (
                        "about",
                        models.CharField(
                            choices=[
                                ("alert", "Alert"),
                                ("requalification", "Requalification"),
                                ("outcome", "Outcome"),
                            ],
                            max_length=20,
                        ),
                    ),
                    ("owed_at", models.DateTimeField()),
                    ("told_at", models.DateTimeField(null=True)),
                    ("contact", models.CharField(blank=True, max_length=200)),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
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
                        "told_by",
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
                    "verbose_name": "historical liaison",
                    "verbose_name_plural": "historical liaisons",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="Consultation",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("resource", models.CharField(max_length=80)),
                    (
                        "state",
                        models.CharField(
                            choices=[
                                ("waiting", "Awaiting an answer"),
                                ("confirmed", "Confirmed"),
                                ("declined", "Declined"),
                                ("lapsed", "No answer in time"),
                                ("withdrawn", "No longer in question"),
                            ],
                            default="waiting",
                            max_length=20,
                        ),
                    ),
                    ("opened_at", models.DateTimeField()),
                    ("lapses_at", models.DateTimeField(null=True)),
                    ("settled_at", models.DateTimeField(null=True)),
                    ("contact", models.CharField(blank=True, max_length=200)),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="consultations",
                            to="dispatch.case",
                        ),
                    ),
                ],
                options={
                    "ordering": ["id"],
                    "indexes": [
                        models.Index(
                            condition=models.Q(("state", "waiting")),
                            fields=["lapses_at"],
                            name="waiting_offers",
                        )
                    ],
                    "constraints": [
                        models.CheckConstraint(
                            condition=models.Q(
                                models.Q(("settled_at", None), ("state", "waiting")),
                                models.Q(
                                    models.Q(("state", "waiting"), _negated=True),
                                    ("settled_at__isnull", False),
                                ),
                                _connector="OR",
                            ),
                            name="consultation_settled_at_a_time",
                        )
                    ],
                },
            ),
            migrations.CreateModel(
                name="Liaison",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    (
                        "about",
                        models.CharField(
                            choices=[
                                ("alert", "Alert"),
                                ("requalification", "Requalification"),
                                ("outcome", "Outcome"),
                            ],
                            max_length=20,
                        ),
                    ),
                    ("owed_at", models.DateTimeField()),
                    ("told_at", models.DateTimeField(null=True)),
                    ("contact", models.CharField(blank=True, max_length=200)),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="liaisons",
                            to="dispatch.case",
                        ),
                    ),
                    (
                        "told_by",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                ],
                options={
                    "ordering": ["id"],
                    "constraints": [
                        models.UniqueConstraint(
                            condition=models.Q(("told_at", None)),
                            fields=("case", "about"),
                            name="one_liaison_owed",
                        ),
                        models.CheckConstraint(
                            condition=models.Q(
                                models.Q(("contact", ""), ("told_at", None)),
                                models.Q(
                                    ("told_at__isnull", False),
                                    models.Q(("contact", ""), _negated=True),
                                ),
                                _connector="OR",
                            ),
                            name="told_to_someone",
                        ),
                    ],
                },
            ),
            migrations.CreateModel(
                name="Callback",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("phone", models.CharField(blank=True, max_length=100)),
                    (
                        "origin",
                        models.CharField(
                            choices=[
                                ("manual", "Planned by hand"),
                                ("protocol", "Asked for by the protocol"),
                                ("dropped", "Dropped call"),
                                ("follow_up", "Follow-up"),
                            ],
                            max_length=20,
                        ),
                    ),
                    ("reason", models.CharField(blank=True, max_length=1000)),
                    ("due_at", models.DateTimeField()),
                    (
                        "state",
                        models.CharField(
                            choices=[
                                ("scheduled", "Scheduled"),
                                ("due", "Due"),
                                ("done", "Done"),
                                ("cancelled", "Cancelled"),
                            ],
                            default="scheduled",
                            max_length=20,
                        ),
                    ),
                    ("created_at", models.DateTimeField()),
                    ("escalated_at", models.DateTimeField(null=True)),
                    ("settled_at", models.DateTimeField(null=True)),
                    (
                        "call",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="dispatch.call",
                        ),
                    ),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="callbacks",
                            to="dispatch.case",
                        ),
                    ),
                    (
                        "created_by",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "owner",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "settled_by",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "queue",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="dispatch.queue",
                        ),
                    ),
                ],
                options={
                    "ordering": ["id"],
                    "indexes": [
                        models.Index(
                            condition=models.Q(("settled_at", None)),
                            fields=["due_at"],
                            name="pending_callbacks",
                        )
                    ],
                    "constraints": [
                        models.CheckConstraint(
                            condition=models.Q(("owner", None), ("queue", None), _connector="OR"),
                            name="callback_for_owner_or_queue",
                        ),
                        models.CheckConstraint(
                            condition=models.Q(
                                models.Q(
                                    ("settled_at", None),
                                    ("settled_by", None),
                                    ("state__in", ["scheduled", "due"]),
                                ),
                                models.Q(
                                    ("settled_at__isnull", False),
                                    ("settled_by__isnull", False),
                                    ("state__in", ["done", "cancelled"]),
                                ),
                                _connector="OR",
                            ),
                            name="settled_by_someone",
                        ),
                    ],
                },
            ),
            migrations.CreateModel(
                name="Handover",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("ringing", models.BooleanField(default=False)),
                    ("note", models.CharField(blank=True, max_length=1000)),
                    (
                        "state",
                        models.CharField(
                            choices=[
                                ("waiting", "Waiting"),
                                ("acknowledged", "Acknowledged"),
                                ("withdrawn", "Withdrawn"),
                            ],
                            default="waiting",
                            max_length=20,
                        ),
                    ),
                    ("handed_at", models.DateTimeField()),
                    ("acknowledged_at", models.DateTimeField(null=True)),
                    (
                        "acknowledged_by",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="handovers",
                            to="dispatch.case",
                        ),
                    ),
                    (
                        "handed_by",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "owner",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "queue",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="dispatch.queue",
                        ),
                    ),
                ],
                options={
                    "ordering": ["id"],
                    "constraints": [
                        models.CheckConstraint(
                            condition=models.Q(("owner", None), ("queue", None), _connector="OR"),
                            name="handover_for_owner_or_queue",
                        ),
                        models.UniqueConstraint(
                            condition=models.Q(("state", "waiting")),
                            fields=("case",),
                            name="one_handover_waiting",
                        ),
                        models.CheckConstraint(
                            condition=models.Q(
                                models.Q(
                                    ("acknowledged_at__isnull", False),
                                    ("acknowledged_by__isnull", False),
                                    ("state", "acknowledged"),
                                ),
                                models.Q(
                                    models.Q(("state", "acknowledged"), _negated=True),
                                    ("acknowledged_at", None),
                                    ("acknowledged_by", None),
                                ),
                                _connector="OR",
                            ),
                            name="handover_acknowledged_by_someone",
                        ),
                    ],
                },
            ),
            migrations.CreateModel(
                name="HistoricalCallback",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("phone", models.CharField(blank=True, max_length=100)),
                    (
                        "origin",
                        models.CharField(
                            choices=[
                                ("manual", "Planned by hand"),
                                ("protocol", "Asked for by the protocol"),
                                ("dropped", "Dropped call"),
                                ("follow_up", "Follow-up"),
                            ],
                            max_length=20,
                        ),
                    ),
                    ("reason", models.CharField(blank=True, max_length=1000)),
                    ("due_at", models.DateTimeField()),
                    (
                        "state",
                        models.CharField(
                            choices=[
                                ("scheduled", "Scheduled"),
                                ("due", "Due"),
                                ("done", "Done"),
                                ("cancelled", "Cancelled"),
                            ],
                            default="scheduled",
                            max_length=20,
                        ),
                    ),
                    ("created_at", models.DateTimeField()),
                    ("escalated_at", models.DateTimeField(null=True)),
                    ("settled_at", models.DateTimeField(null=True)),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
                        ),
                    ),
                    (
                        "call",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="dispatch.call",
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
                        "created_by",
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
                        "owner",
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
                        "settled_by",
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
                        "queue",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="dispatch.queue",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical callback",
                    "verbose_name_plural": "historical callbacks",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalHandover",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("ringing", models.BooleanField(default=False)),
                    ("note", models.CharField(blank=True, max_length=1000)),
                    (
                        "state",
                        models.CharField(
                            choices=[
                                ("waiting", "Waiting"),
                                ("acknowledged", "Acknowledged"),
                                ("withdrawn", "Withdrawn"),
                            ],
                            default="waiting",
                            max_length=20,
                        ),
                    ),
                    ("handed_at", models.DateTimeField()),
                    ("acknowledged_at", models.DateTimeField(null=True)),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
                        ),
                    ),
                    (
                        "acknowledged_by",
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
                        "handed_by",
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
                        "owner",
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
                        "queue",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="dispatch.queue",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical handover",
                    "verbose_name_plural": "historical handovers",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalRegulation",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    (
                        "kind",
                        models.CharField(
                            choices=[
                                ("advice", "Advice"),
                                ("dispatch", "Send a resource"),
                                ("destination", "Destination"),
                            ],
                            max_length=20,
                        ),
                    ),
                    ("text", models.CharField(blank=True, max_length=5000)),
                    ("resource", models.CharField(blank=True, max_length=80)),
                    (
                        "diagnoses",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.CharField(max_length=10), size=None
                        ),
                    ),
                    ("made_at", models.DateTimeField()),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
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
                        "made_by",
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
                    "verbose_name": "historical regulation",
                    "verbose_name_plural": "historical regulations",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="Regulation",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    (
                        "kind",
                        models.CharField(
                            choices=[
                                ("advice", "Advice"),
                                ("dispatch", "Send a resource"),
                                ("destination", "Destination"),
                            ],
                            max_length=20,
                        ),
                    ),
                    ("text", models.CharField(blank=True, max_length=5000)),
                    ("resource", models.CharField(blank=True, max_length=80)),
                    (
                        "diagnoses",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.CharField(max_length=10), size=None
                        ),
                    ),
                    ("made_at", models.DateTimeField()),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="regulations",
                            to="dispatch.case",
                        ),
                    ),
                    (
                        "hospital",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="dispatch.hospital",
                        ),
                    ),
                    (
                        "made_by",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "patient",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="regulations",
                            to="dispatch.patient",
                        ),
                    ),
                ],
                options={
                    "ordering": ["id"],
                },
            ),
            migrations.CreateModel(
                name="HistoricalUnit",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    ("kind", models.CharField(max_length=80, verbose_name="kind")),
                    ("in_service", models.BooleanField(default=True, verbose_name="in service")),
                    (
                        "crew",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.BigIntegerField(),
                            blank=True,
                            default=list,
                            size=None,
                            verbose_name="crew",
                        ),
                    ),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                    (
                        "station",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="dispatch.station",
                            verbose_name="station",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical unit",
                    "verbose_name_plural": "historical units",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="Unit",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    ("kind", models.CharField(max_length=80, verbose_name="kind")),
                    ("in_service", models.BooleanField(default=True, verbose_name="in service")),
                    (
                        "crew",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.BigIntegerField(),
                            blank=True,
                            default=list,
                            size=None,
                            verbose_name="crew",
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                    (
                        "station",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            to="dispatch.station",
                            verbose_name="station",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "unit",
                    "verbose_name_plural": "units",
                    "ordering": ["name"],
                    "constraints": [
                        models.UniqueConstraint(fields=("centre", "name"), name="one_unit_a_name")
                    ],
                },
            ),
            migrations.CreateModel(
                name="HistoricalCommune",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    ("name_key", models.CharField(max_length=300)),
                    (
                        "hospitals",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.BigIntegerField(),
                            blank=True,
                            default=list,
                            size=None,
                            verbose_name="priority emergency departments",
                        ),
                    ),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                    (
                        "station",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="dispatch.station",
                            verbose_name="station",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical commune",
                    "verbose_name_plural": "historical communes",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="Commune",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("name", models.CharField(max_length=100, verbose_name="name")),
                    ("is_active", models.BooleanField(default=True, verbose_name="active")),
                    ("name_key", models.CharField(max_length=300)),
                    (
                        "hospitals",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.BigIntegerField(),
                            blank=True,
                            default=list,
                            size=None,
                            verbose_name="priority emergency departments",
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                    (
                        "station",
                        models.ForeignKey(
                            blank=True,
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            to="dispatch.station",
                            verbose_name="station",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "commune",
                    "verbose_name_plural": "communes",
                    "ordering": ["name"],
                    "constraints": [
                        models.UniqueConstraint(
                            fields=("centre", "name_key"), name="one_commune_a_name"
                        )
                    ],
                },
            ),
            migrations.CreateModel(
                name="Attempt",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    (
                        "outcome",
                        models.CharField(
                            choices=[
                                ("reached", "Reached"),
                                ("no_answer", "No answer"),
                                ("busy", "Line busy"),
                                ("wrong_number", "Wrong number"),
                            ],
                            max_length=20,
                        ),
                    ),
                    ("note", models.CharField(blank=True, max_length=1000)),
                    ("made_at", models.DateTimeField()),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="dispatch.case",
                        ),
                    ),
                    (
                        "made_by",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "callback",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="attempts",
                            to="dispatch.callback",
                        ),
                    ),
                ],
                options={
                    "ordering": ["id"],
                },
            ),
            migrations.CreateModel(
                name="HistoricalAttempt",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    (
                        "outcome",
                        models.CharField(
                            choices=[
                                ("reached", "Reached"),
                                ("no_answer", "No answer"),
                                ("busy", "Line busy"),
                                ("wrong_number", "Wrong number"),
                            ],
                            max_length=20,
                        ),
                    ),
                    ("note", models.CharField(blank=True, max_length=1000)),
                    ("made_at", models.DateTimeField()),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
                        ),
                    ),
                    (
                        "callback",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="dispatch.callback",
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
                        "made_by",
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
                    "verbose_name": "historical attempt",
                    "verbose_name_plural": "historical attempts",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="Engagement",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("kind", models.CharField(max_length=80)),
                    ("instead_of", models.CharField(blank=True, max_length=80)),
                    (
                        "status",
                        models.CharField(
                            choices=[
                                ("engaged", "Engaged"),
                                ("en_route", "En route"),
                                ("on_scene", "On scene"),
                                ("transporting", "Transporting"),
                                ("at_hospital", "At hospital"),
                                ("available", "Available"),
                                ("stood_down", "Stood down"),
                                ("diverted", "Diverted"),
                            ],
                            default="engaged",
                            max_length=20,
                        ),
                    ),
                    ("engaged_at", models.DateTimeField()),
                    ("en_route_at", models.DateTimeField(null=True)),
                    ("on_scene_at", models.DateTimeField(null=True)),
                    ("transporting_at", models.DateTimeField(null=True)),
                    ("at_hospital_at", models.DateTimeField(null=True)),
                    ("ended_at", models.DateTimeField(null=True)),
                    ("reason", models.CharField(blank=True, max_length=1000)),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="engagements",
                            to="dispatch.case",
                        ),
                    ),
                    (
                        "engaged_by",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "hospital",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="dispatch.hospital",
                        ),
                    ),
                    (
                        "unit",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="engagements",
                            to="dispatch.unit",
                        ),
                    ),
                    (
                        "asked_by",
                        models.CharField(
                            choices=[
                                ("room", "The room"),
                                ("crew", "A crew"),
                                ("doctor", "Regulating doctor"),
                                ("partner", "The partner service"),
                            ],
                            default="room",
                            max_length=20,
                        ),
                    ),
                    ("confirmed_by", models.CharField(blank=True, max_length=200)),
                    ("contact", models.CharField(blank=True, max_length=200)),
                ],
                options={
                    "ordering": ["id"],
                    "constraints": [
                        models.UniqueConstraint(
                            condition=models.Q(("ended_at", None)),
                            fields=("unit",),
                            name="one_engagement_a_unit",
                        ),
                        models.CheckConstraint(
                            condition=models.Q(
                                models.Q(("ended_at__isnull", False), ("status", "available")),
                                models.Q(
                                    ("ended_at__isnull", False),
                                    ("status__in", ["stood_down", "diverted"]),
                                    models.Q(("reason", ""), _negated=True),
                                ),
                                models.Q(
                                    models.Q(
                                        ("status__in", ["available", "stood_down", "diverted"]),
                                        _negated=True,
                                    ),
                                    ("ended_at", None),
                                ),
                                _connector="OR",
                            ),
                            name="ended_with_a_time",
                        ),
                    ],
                },
            ),
            migrations.CreateModel(
                name="HistoricalEngagement",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("kind", models.CharField(max_length=80)),
                    ("instead_of", models.CharField(blank=True, max_length=80)),
                    (
                        "status",
                        models.CharField(
                            choices=[
                                ("engaged", "Engaged"),
                                ("en_route", "En route"),
                                ("on_scene", "On scene"),
                                ("transporting", "Transporting"),
                                ("at_hospital", "At hospital"),
                                ("available", "Available"),
                                ("stood_down", "Stood down"),
                                ("diverted", "Diverted"),
                            ],
                            default="engaged",
                            max_length=20,
                        ),
                    ),
                    ("engaged_at", models.DateTimeField()),
                    ("en_route_at", models.DateTimeField(null=True)),
                    ("on_scene_at", models.DateTimeField(null=True)),
                    ("transporting_at", models.DateTimeField(null=True)),
                    ("at_hospital_at", models.DateTimeField(null=True)),
                    ("ended_at", models.DateTimeField(null=True)),
                    ("reason", models.CharField(blank=True, max_length=1000)),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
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
                        "engaged_by",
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
                        "unit",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="dispatch.unit",
                        ),
                    ),
                    (
                        "asked_by",
                        models.CharField(
                            choices=[
                                ("room", "The room"),
                                ("crew", "A crew"),
                                ("doctor", "Regulating doctor"),
                                ("partner", "The partner service"),
                            ],
                            default="room",
                            max_length=20,
                        ),
                    ),
                    ("confirmed_by", models.CharField(blank=True, max_length=200)),
                    ("contact", models.CharField(blank=True, max_length=200)),
                ],
                options={
                    "verbose_name": "historical engagement",
                    "verbose_name_plural": "historical engagements",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalReport",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("text", models.CharField(blank=True, max_length=5000)),
                    ("resource", models.CharField(blank=True, max_length=80)),
                    ("sent_at", models.DateTimeField()),
                    (
                        "history_id",
                        models.BigAutoField(editable=False, primary_key=True, serialize=False),
                    ),
                    ("history_date", models.DateTimeField(db_index=True)),
                    (
                        "history_type",
                        models.CharField(
                            choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")],
                            max_length=1,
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
                        "engagement",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="dispatch.engagement",
                        ),
                    ),
                    (
                        "sent_by",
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
                    "verbose_name": "historical report",
                    "verbose_name_plural": "historical reports",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="Report",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("text", models.CharField(blank=True, max_length=5000)),
                    ("resource", models.CharField(blank=True, max_length=80)),
                    ("sent_at", models.DateTimeField()),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="reports",
                            to="dispatch.case",
                        ),
                    ),
                    (
                        "engagement",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="reports",
                            to="dispatch.engagement",
                        ),
                    ),
                    (
                        "sent_by",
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
        ),
        migrations.AddField(
            model_name="call",
            name="detached",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="historicalcall",
            name="detached",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="historicalpatient",
            name="detached",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="historicalpatient",
            name="triage_again",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="patient",
            name="detached",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="patient",
            name="triage_again",
            field=models.BooleanField(default=False),
        ),
        migrations.AddIndex(
            model_name="case",
            index=models.Index(
                fields=["centre", "opened_at"], name="dispatch_ca_centre__a4e2f3_idx"
            ),
        ),
        migrations.AddField(
            model_name="decision",
            name="offered",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=80), default=list, size=None
            ),
        ),
        migrations.AddField(
            model_name="historicaldecision",
            name="offered",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(max_length=80), default=list, size=None
            ),
        ),
        migrations.AddField(
            model_name="historicalpatient",
            name="outgrown_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="patient",
            name="outgrown_at",
            field=models.DateTimeField(null=True),
        ),
        guards.append_only(
            "dispatch_historicalalert",
            "dispatch_historicalarrangement",
            "dispatch_historicalattempt",
            "dispatch_historicalcallback",
            "dispatch_historicalengagement",
            "dispatch_historicalhandover",
            "dispatch_historicalhospital",
            "dispatch_historicalmerge",
            "dispatch_historicalqueue",
            "dispatch_historicalreport",
            "dispatch_historicalstation",
            "dispatch_historicalunit",
            "dispatch_arrangement",
            "dispatch_attempt",
            "dispatch_report",
        ),
        guards.never_deleted(
            "dispatch_alert",
            "dispatch_callback",
            "dispatch_engagement",
            "dispatch_handover",
            "dispatch_hospital",
            "dispatch_merge",
            "dispatch_queue",
            "dispatch_station",
            "dispatch_unit",
        ),
        guards.append_only(
            "dispatch_historicalcommune",
            "dispatch_historicalconsultation",
            "dispatch_historicalliaison",
            "dispatch_historicalregulation",
            "dispatch_regulation",
        ),
        guards.never_deleted("dispatch_commune", "dispatch_consultation", "dispatch_liaison"),
    ]
