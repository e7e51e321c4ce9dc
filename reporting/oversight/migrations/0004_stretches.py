from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("oversight", "0003_database_defaults"),
    ]

    operations = [
        migrations.AddField(
            model_name="verification",
            name="has_backlog",
            field=models.BooleanField(db_default=False),
        ),
        migrations.AddField(
            model_name="verification",
            name="is_full",
            field=models.BooleanField(db_default=True),
        ),
        migrations.AddField(
            model_name="verification",
            name="older_rows",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="verification",
            name="oldest_check_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="verification",
            name="recent_rows",
            field=models.BigIntegerField(null=True),
        ),
        migrations.CreateModel(
            name="Stretch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("part", models.TextField()),
                ("first", models.BigIntegerField()),
                ("checked_at", models.DateTimeField(db_index=True)),
                ("recent_until", models.DateTimeField(db_index=True, null=True)),
                ("fault_count", models.PositiveBigIntegerField(default=0)),
                ("faults", models.JSONField(default=list)),
            ],
            options={
                "indexes": [
                    models.Index(
                        condition=models.Q(("fault_count__gt", 0)),
                        fields=["checked_at"],
                        name="faulty_stretches",
                    )
                ],
                "constraints": [
                    models.UniqueConstraint(fields=("part", "first"), name="one_stretch")
                ],
            },
        ),
    ]
