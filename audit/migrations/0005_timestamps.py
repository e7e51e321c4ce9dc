import django.db.models.deletion
from django.db import migrations, models

from audit import guards


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0004_failovers_and_keepers"),
    ]

    operations = [
        migrations.CreateModel(
            name="Authority",
            fields=[
                ("digest", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("certificates", models.TextField()),
            ],
        ),
        migrations.CreateModel(
            name="Timestamp",
            fields=[
                ("seal", models.BigIntegerField(primary_key=True, serialize=False)),
                ("reply", models.BinaryField()),
                ("statement", models.JSONField()),
                (
                    "authority",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="audit.authority",
                    ),
                ),
            ],
        ),
        guards.append_only("audit_authority", "audit_timestamp"),
    ]
