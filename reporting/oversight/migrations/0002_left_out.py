from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("oversight", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="casefilecontent",
            name="left_out",
            field=models.JSONField(default=list),
        ),
    ]
