import django.contrib.postgres.fields
import django.db.models.deletion
import django.db.models.functions.datetime
from django.conf import settings
from django.db import migrations, models

NOTE_CHANGES = """
CREATE FUNCTION vigie_note_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO figures_change (subject) VALUES (NEW.subject);
    RETURN NULL;
END $$;
CREATE TRIGGER figures_change AFTER INSERT ON audit_event
    FOR EACH ROW WHEN (starts_with(NEW.subject, 'case:')) EXECUTE FUNCTION vigie_note_change()
"""


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0002_room"),
        ("dispatch", "0002_room"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("subject", models.CharField(max_length=200)),
                ("at", models.DateTimeField(db_default=django.db.models.functions.datetime.Now())),
                ("retry_at", models.DateTimeField(null=True)),
            ],
        ),
        migrations.CreateModel(
            name="CaseFigures",
            fields=[
                (
                    "case",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="dispatch.case",
                    ),
                ),
                ("day", models.DateField()),
                ("hour", models.PositiveSmallIntegerField()),
                ("callbacks_on_time", models.PositiveIntegerField()),
                ("callbacks_late", models.PositiveIntegerField()),
                ("cpr_asked", models.BooleanField()),
                ("to_decision", models.FloatField(null=True)),
                ("to_cpr", models.FloatField(null=True)),
                ("turnout", models.FloatField(null=True)),
                ("travel", models.FloatField(null=True)),
                ("on_scene", models.FloatField(null=True)),
                ("level", models.CharField(blank=True, max_length=80)),
                (
                    "adherence",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("lowered", "Lowered below the proposal"),
                            ("followed", "As proposed"),
                            ("raised", "Raised above the proposal"),
                        ],
                        max_length=10,
                    ),
                ),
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
                (
                    "protocols",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
                (
                    "proposing_rows",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
                (
                    "lowered_rows",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
                (
                    "raised_rows",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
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
                    models.Index(fields=["centre", "day"], name="figures_cas_centre__18f509_idx")
                ],
            },
        ),
        # The worker derives the figures of the cases that are there already.
        migrations.RunSQL([NOTE_CHANGES], ["DROP FUNCTION vigie_note_change CASCADE"]),
        migrations.RunSQL(
            "INSERT INTO figures_change (subject) SELECT 'case:' || reference FROM dispatch_case ORDER BY id",
            migrations.RunSQL.noop,
        ),
    ]
