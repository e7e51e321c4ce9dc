from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0005_duty_doctor"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicaluser",
            name="profession",
            field=models.CharField(
                blank=True,
                choices=[("nurse", "Nurse"), ("doctor", "Doctor")],
                help_text="Only someone recorded as a nurse or a doctor can sign a form as one.",
                max_length=20,
                verbose_name="profession",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="profession",
            field=models.CharField(
                blank=True,
                choices=[("nurse", "Nurse"), ("doctor", "Doctor")],
                help_text="Only someone recorded as a nurse or a doctor can sign a form as one.",
                max_length=20,
                verbose_name="profession",
            ),
        ),
    ]
