import django.contrib.postgres.fields
import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="centre",
            name="callback_attempts",
            field=models.PositiveSmallIntegerField(
                default=3,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(20),
                ],
                verbose_name="unanswered attempts before the supervisor is alerted",
            ),
        ),
        migrations.AddField(
            model_name="centre",
            name="callback_grace",
            field=models.PositiveSmallIntegerField(
                default=10,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(240),
                ],
                verbose_name="minutes that a callback may be overdue before the supervisor is alerted",
            ),
        ),
        migrations.AddField(
            model_name="centre",
            name="callback_retry",
            field=models.PositiveSmallIntegerField(
                default=2,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(240),
                ],
                verbose_name="minutes before an unanswered callback is tried again",
            ),
        ),
        migrations.AddField(
            model_name="historicalcentre",
            name="callback_attempts",
            field=models.PositiveSmallIntegerField(
                default=3,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(20),
                ],
                verbose_name="unanswered attempts before the supervisor is alerted",
            ),
        ),
        migrations.AddField(
            model_name="historicalcentre",
            name="callback_grace",
            field=models.PositiveSmallIntegerField(
                default=10,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(240),
                ],
                verbose_name="minutes that a callback may be overdue before the supervisor is alerted",
            ),
        ),
        migrations.AddField(
            model_name="historicalcentre",
            name="callback_retry",
            field=models.PositiveSmallIntegerField(
                default=2,
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(240),
                ],
                verbose_name="minutes before an unanswered callback is tried again",
            ),
        ),
        migrations.AddField(
            model_name="centre",
            name="partner",
            field=models.CharField(
                blank=True,
                help_text="Such as SAMU 01. Every alert, requalification and outcome is then owed to it.",
                max_length=40,
                verbose_name="service to keep informed",
            ),
        ),
        migrations.AddField(
            model_name="historicalcentre",
            name="partner",
            field=models.CharField(
                blank=True,
                help_text="Such as SAMU 01. Every alert, requalification and outcome is then owed to it.",
                max_length=40,
                verbose_name="service to keep informed",
            ),
        ),
        migrations.AddField(
            model_name="centre",
            name="ring_seconds",
            field=models.PositiveSmallIntegerField(
                default=20,
                help_text="After twice as long, the supervisor is alerted.",
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(600),
                ],
                verbose_name="seconds before an unanswered call rings for everyone",
            ),
        ),
        migrations.AddField(
            model_name="historicalcentre",
            name="ring_seconds",
            field=models.PositiveSmallIntegerField(
                default=20,
                help_text="After twice as long, the supervisor is alerted.",
                validators=[
                    django.core.validators.MinValueValidator(1),
                    django.core.validators.MaxValueValidator(600),
                ],
                verbose_name="seconds before an unanswered call rings for everyone",
            ),
        ),
        migrations.AlterField(
            model_name="historicaluser",
            name="roles",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.CharField(
                    choices=[
                        ("call_taker", "Call-taker"),
                        ("dispatcher", "Dispatcher"),
                        ("doctor", "Regulating doctor"),
                        ("crew", "Crew"),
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
                        ("crew", "Crew"),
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
