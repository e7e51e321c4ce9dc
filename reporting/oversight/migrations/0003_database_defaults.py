"""Let code from before these columns insert rows, which it does without naming them."""

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("oversight", "0002_left_out"),
    ]

    operations = [
        migrations.AlterField(
            model_name="casefilecontent",
            name="left_out",
            field=models.JSONField(db_default=[], default=list),
        ),
    ]
