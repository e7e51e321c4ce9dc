import django.contrib.postgres.fields
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

from audit import guards
from audit.operations import CreateModels


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("protocols", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        CreateModels(
            migrations.CreateModel(
                name="Amendment",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("number", models.PositiveIntegerField()),
                    (
                        "state",
                        models.CharField(
                            choices=[
                                ("draft", "Draft"),
                                ("in_review", "In review"),
                                ("scheduled", "Approved, waiting for its time"),
                                ("published", "Published"),
                                ("discarded", "Discarded"),
                            ],
                            default="draft",
                            max_length=20,
                        ),
                    ),
                    ("purpose", models.CharField(blank=True, max_length=1000)),
                    (
                        "author_ids",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.BigIntegerField(), default=list, size=None
                        ),
                    ),
                    ("reason", models.CharField(blank=True, max_length=1000)),
                    ("due_at", models.DateTimeField(null=True)),
                    ("replay", models.JSONField(null=True)),
                    (
                        "approved_by",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to=settings.AUTH_USER_MODEL,
                        ),
                    ),
                    (
                        "centre",
                        models.ForeignKey(
                            db_index=False,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="accounts.centre",
                        ),
                    ),
                    (
                        "edition",
                        models.OneToOneField(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="protocols.edition",
                        ),
                    ),
                ],
            ),
            migrations.CreateModel(
                name="Draft",
                fields=[
                    (
                        "id",
                        models.BigAutoField(
                            auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                        ),
                    ),
                    ("number", models.CharField(blank=True, max_length=20)),
                    ("content", models.JSONField(null=True)),
                    ("revision", models.PositiveIntegerField(default=1)),
                    ("dropped", models.BooleanField(default=False)),
                    (
                        "amendment",
                        models.ForeignKey(
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="all_drafts",
                            to="protocols.amendment",
                        ),
                    ),
                    (
                        "base",
                        models.ForeignKey(
                            null=True,
                            on_delete=django.db.models.deletion.PROTECT,
                            related_name="+",
                            to="protocols.edition",
                        ),
                    ),
                ],
            ),
            migrations.CreateModel(
                name="HistoricalAmendment",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("number", models.PositiveIntegerField()),
                    (
                        "state",
                        models.CharField(
                            choices=[
                                ("draft", "Draft"),
                                ("in_review", "In review"),
                                ("scheduled", "Approved, waiting for its time"),
                                ("published", "Published"),
                                ("discarded", "Discarded"),
                            ],
                            default="draft",
                            max_length=20,
                        ),
                    ),
                    ("purpose", models.CharField(blank=True, max_length=1000)),
                    (
                        "author_ids",
                        django.contrib.postgres.fields.ArrayField(
                            base_field=models.BigIntegerField(), default=list, size=None
                        ),
                    ),
                    ("reason", models.CharField(blank=True, max_length=1000)),
                    ("due_at", models.DateTimeField(null=True)),
                    ("replay", models.JSONField(null=True)),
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
                        "approved_by",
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
                        "edition",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="protocols.edition",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical amendment",
                    "verbose_name_plural": "historical amendments",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
            migrations.CreateModel(
                name="HistoricalDraft",
                fields=[
                    (
                        "id",
                        models.BigIntegerField(
                            auto_created=True, blank=True, db_index=True, verbose_name="ID"
                        ),
                    ),
                    ("history_change_reason", models.TextField(null=True)),
                    ("history_user_id", models.BigIntegerField(null=True)),
                    ("number", models.CharField(blank=True, max_length=20)),
                    ("content", models.JSONField(null=True)),
                    ("revision", models.PositiveIntegerField(default=1)),
                    ("dropped", models.BooleanField(default=False)),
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
                        "amendment",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="protocols.amendment",
                        ),
                    ),
                    (
                        "base",
                        models.ForeignKey(
                            blank=True,
                            db_constraint=False,
                            null=True,
                            on_delete=django.db.models.deletion.DO_NOTHING,
                            related_name="+",
                            to="protocols.edition",
                        ),
                    ),
                ],
                options={
                    "verbose_name": "historical draft",
                    "verbose_name_plural": "historical drafts",
                    "ordering": ("-history_date", "-history_id"),
                    "get_latest_by": ("history_date", "history_id"),
                },
                bases=(simple_history.models.HistoricalChanges, models.Model),
            ),
        ),
        migrations.AddIndex(
            model_name="amendment",
            index=models.Index(
                condition=models.Q(("state", "scheduled")), fields=["due_at"], name="to_publish"
            ),
        ),
        migrations.AddConstraint(
            model_name="amendment",
            constraint=models.UniqueConstraint(
                fields=("centre", "number"), name="one_amendment_a_number"
            ),
        ),
        migrations.AddConstraint(
            model_name="amendment",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("state__in", ["scheduled", "published"]), _negated=True),
                    models.Q(
                        ("approved_by__isnull", False),
                        ("due_at__isnull", False),
                        models.Q(("reason", ""), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="approved_by_someone_with_a_reason",
            ),
        ),
        migrations.AddConstraint(
            model_name="draft",
            constraint=models.UniqueConstraint(
                condition=models.Q(("dropped", False)),
                fields=("amendment", "number"),
                name="one_draft_a_protocol",
            ),
        ),
        guards.append_only("protocols_historicalamendment", "protocols_historicaldraft"),
        guards.never_deleted("protocols_amendment", "protocols_draft"),
        guards.frozen_when("protocols_amendment", "OLD.state IN ('published', 'discarded')"),
        # What is in review, approved or published stays as the medical director read it.
        migrations.RunSQL(
            "CREATE FUNCTION protocols_is_editable(bigint) RETURNS boolean LANGUAGE plpgsql AS"
            " $$ BEGIN RETURN (SELECT state = 'draft' FROM protocols_amendment WHERE id = $1); END $$"
        ),
        guards.frozen_when("protocols_draft", "NOT protocols_is_editable(OLD.amendment_id)"),
    ]
