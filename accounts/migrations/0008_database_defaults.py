"""Let code from before these columns insert rows, which it does without naming them."""

import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0007_hospital_role"),
    ]

    operations = [
        migrations.AlterField(
            model_name="centre",
            name="emergency_number",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Leave it empty for the usual number in the centre’s country.",
                max_length=40,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A\\+?[0-9][0-9 .-]*(, *\\+?[0-9][0-9 .-]*)*\\Z",
                        "Enter a number, or several with commas between them.",
                    )
                ],
                verbose_name="number that patients are told to call",
            ),
        ),
        migrations.AlterField(
            model_name="historicalcentre",
            name="emergency_number",
            field=models.CharField(
                blank=True,
                db_default="",
                default="",
                help_text="Leave it empty for the usual number in the centre’s country.",
                max_length=40,
                validators=[
                    django.core.validators.RegexValidator(
                        "\\A\\+?[0-9][0-9 .-]*(, *\\+?[0-9][0-9 .-]*)*\\Z",
                        "Enter a number, or several with commas between them.",
                    )
                ],
                verbose_name="number that patients are told to call",
            ),
        ),
        migrations.AlterField(
            model_name="historicaluser",
            name="profession",
            field=models.CharField(
                blank=True,
                choices=[("nurse", "Nurse"), ("doctor", "Doctor")],
                db_default="",
                default="",
                help_text="Only someone recorded as a nurse or a doctor can sign a form as one.",
                max_length=20,
                verbose_name="profession",
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="profession",
            field=models.CharField(
                blank=True,
                choices=[("nurse", "Nurse"), ("doctor", "Doctor")],
                db_default="",
                default="",
                help_text="Only someone recorded as a nurse or a doctor can sign a form as one.",
                max_length=20,
                verbose_name="profession",
            ),
        ),
    ]
