import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0008_hospital_staff"),
        ("replay", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="UnderTriage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("needed_level", models.CharField(max_length=80)),
                ("old_level", models.CharField(blank=True, max_length=80)),
                ("new_level", models.CharField(blank=True, max_length=80)),
                (
                    "result",
                    models.CharField(
                        choices=[
                            ("new", "Was urgent enough, and would become an under-triage"),
                            ("caught", "Caught by the drafts"),
                            ("closer", "Raised, but not enough"),
                            ("unsure", "Depends on a question that was not asked"),
                            ("missed", "Still missed"),
                            ("proposed_already", "The rulebook in force proposes enough already"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "decision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="dispatch.decision",
                    ),
                ),
                (
                    "replay",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="under_triages",
                        to="replay.replay",
                    ),
                ),
            ],
        ),
    ]
