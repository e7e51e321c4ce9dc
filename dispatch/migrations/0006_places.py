import django.db.models.deletion
import simple_history.models
from django.db import migrations, models

from audit import guards
from audit.operations import CreateModels


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0004_emergency_number"),
        ("dispatch", "0005_cannot_say"),
    ]

    operations = [
        CreateModels(
            migrations.CreateModel(
                name="TrackerKey",
                fields=[
                    (
                        "unit",
                        models.OneToOneField(
                            on_delete=django.db.models.deletion.CASCADE,
                            primary_key=True,
                            related_name="+",
                            serialize=False,
                            to="dispatch.unit",
                        ),
                    ),
                    ("digest", models.CharField(max_length=64, unique=True)),
                    ("issued_at", models.DateTimeField()),
                ],
            ),
            migrations.CreateModel(
                name="UnitPosition",
                fields=[
                    ("latitude", models.FloatField()),
                    ("longitude", models.FloatField()),
                    ("radius", models.PositiveIntegerField(null=True)),
                    ("taken_at", models.DateTimeField()),
                    (
                        "unit",
                        models.OneToOneField(
                            on_delete=django.db.models.deletion.CASCADE,
                            primary_key=True,
                            related_name="last_position",
                            serialize=False,
                            to="dispatch.unit",
                        ),
                    ),
                    ("from_tracker", models.BooleanField()),
                ],
                options={
                    "abstract": False,
                },
            ),
            migrations.CreateModel(
                name="CallerPosition",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("latitude", models.FloatField()),
                    ("longitude", models.FloatField()),
                    ("radius", models.PositiveIntegerField(null=True)),
                    ("taken_at", models.DateTimeField()),
                    ("phone", models.CharField(max_length=20)),
                    ("method", models.CharField(blank=True, max_length=20)),
                    ("floor", models.CharField(blank=True, max_length=20)),
                    (
                        "case",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="caller_positions",
                            to="dispatch.case",
                        ),
                    ),
                ],
                options={
                    "ordering": ["id"],
                },
            ),
            migrations.CreateModel(
                name="HistoricalCallerPosition",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("latitude", models.FloatField()),
                    ("longitude", models.FloatField()),
                    ("radius", models.PositiveIntegerField(null=True)),
                    ("taken_at", models.DateTimeField()),
                    ("phone", models.CharField(max_length=20)),
                    ("method", models.CharField(blank=True, max_length=20)),
                    ("floor", models.CharField(blank=True, max_length=20)),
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
                    "verbose_name": "historical caller position",
                    "verbose_name_plural": "historical caller positions",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="IncomingPosition",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("latitude", models.FloatField()),
                    ("longitude", models.FloatField()),
                    ("radius", models.PositiveIntegerField(null=True)),
                    ("taken_at", models.DateTimeField()),
                    ("phone", models.CharField(max_length=20)),
                    ("method", models.CharField(blank=True, max_length=20)),
                    ("floor", models.CharField(blank=True, max_length=20)),
                    ("received_at", models.DateTimeField()),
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
                    "indexes": [
                        models.Index(fields=["phone"], name="dispatch_in_phone_cc58b7_idx")
                    ],
                },
            ),
        ),
        migrations.AddField(
            model_name="case",
            name="chosen_address",
            field=models.CharField(
                blank=True, max_length=300, verbose_name="address chosen from the map"
            ),
        ),
        migrations.AddField(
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
                max_length=20,
                verbose_name="source of the position",
            ),
        ),
        migrations.AddField(
            model_name="engagement",
            name="journeys",
            field=models.JSONField(default=list),
        ),
        migrations.AddField(
            model_name="historicalcase",
            name="chosen_address",
            field=models.CharField(
                blank=True, max_length=300, verbose_name="address chosen from the map"
            ),
        ),
        migrations.AddField(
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
                max_length=20,
                verbose_name="source of the position",
            ),
        ),
        migrations.AddField(
            model_name="historicalengagement",
            name="journeys",
            field=models.JSONField(default=list),
        ),
        guards.append_only("dispatch_callerposition", "dispatch_historicalcallerposition"),
    ]
