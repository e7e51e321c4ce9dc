"""Keep each release's scripts and styles."""

from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="StaticSet",
            fields=[
                ("version", models.CharField(max_length=12, primary_key=True, serialize=False)),
                ("archive", models.BinaryField()),
                ("stored_at", models.DateTimeField(auto_now_add=True)),
            ],
        ),
    ]
