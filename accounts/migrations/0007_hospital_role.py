import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0006_profession"),
    ]

    operations = [
        migrations.AlterField(
            model_name="historicaluser",
            name="roles",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(
                    choices=[
                        ("call_taker", "Call-taker"),
                        ("dispatcher", "Dispatcher"),
                        ("doctor", "Regulating doctor"),
                        ("duty_doctor", "Duty doctor"),
                        ("crew", "Crew"),
                        ("hospital", "Hospital"),
                        ("supervisor", "Supervisor"),
                        ("protocol_editor", "Protocol editor"),
                        ("medical_director", "Medical director"),
                        ("administrator", "Administrator"),
                        ("telephone", "Telephone system"),
                        ("partner", "Partner service"),
                    ],
                    max_length=30,
                ),
                size=None,
                verbose_name="roles",
            ),
        ),
        migrations.AlterField(
            model_name="user",
            name="roles",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(
                    choices=[
                        ("call_taker", "Call-taker"),
                        ("dispatcher", "Dispatcher"),
                        ("doctor", "Regulating doctor"),
                        ("duty_doctor", "Duty doctor"),
                        ("crew", "Crew"),
                        ("hospital", "Hospital"),
                        ("supervisor", "Supervisor"),
                        ("protocol_editor", "Protocol editor"),
                        ("medical_director", "Medical director"),
                        ("administrator", "Administrator"),
                        ("telephone", "Telephone system"),
                        ("partner", "Partner service"),
                    ],
                    max_length=30,
                ),
                size=None,
                verbose_name="roles",
            ),
        ),
    ]
