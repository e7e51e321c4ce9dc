import django.contrib.postgres.fields
from django.conf import settings
from django.db import migrations, models

from audit import guards


class Migration(migrations.Migration):
    dependencies = [
        ("dispatch", "0007_care"),
        ("paperwork", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Logo",
            fields=[
                ("sha256", models.CharField(max_length=64, primary_key=True, serialize=False)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="document",
            name="language",
            field=models.CharField(blank=True, max_length=2),
        ),
        migrations.AddField(
            model_name="form",
            name="continues",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="form",
            name="overruled",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="form",
            name="received_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="form",
            name="withdrawn",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.BigIntegerField(), default=list, size=None
            ),
        ),
        migrations.AddField(
            model_name="historicaldocument",
            name="language",
            field=models.CharField(blank=True, max_length=2),
        ),
        migrations.AddField(
            model_name="historicalform",
            name="continues",
            field=models.BigIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="historicalform",
            name="overruled",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="historicalform",
            name="received_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.AddField(
            model_name="historicalform",
            name="withdrawn",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.BigIntegerField(), default=list, size=None
            ),
        ),
        migrations.AddField(
            model_name="historicalpolicy",
            name="glucose_unit",
            field=models.CharField(
                blank=True,
                choices=[("g/L", "g/L"), ("mg/dL", "mg/dL"), ("mmol/L", "mmol/L")],
                help_text="Leave it empty for the usual unit in the centre’s country.",
                max_length=10,
                verbose_name="unit of blood sugar",
            ),
        ),
        migrations.AddField(
            model_name="historicalpolicy",
            name="logo",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="historicalpolicy",
            name="wording",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AddField(
            model_name="policy",
            name="glucose_unit",
            field=models.CharField(
                blank=True,
                choices=[("g/L", "g/L"), ("mg/dL", "mg/dL"), ("mmol/L", "mmol/L")],
                help_text="Leave it empty for the usual unit in the centre’s country.",
                max_length=10,
                verbose_name="unit of blood sugar",
            ),
        ),
        migrations.AddField(
            model_name="policy",
            name="logo",
            field=models.CharField(blank=True, max_length=64),
        ),
        migrations.AddField(
            model_name="policy",
            name="wording",
            field=models.JSONField(blank=True, default=dict),
        ),
        migrations.AlterField(
            model_name="document",
            name="kind",
            field=models.CharField(
                choices=[
                    ("bilan", "Rescuer’s bilan"),
                    ("bilan_medical", "Nurse’s or doctor’s bilan"),
                    ("refusal", "Refusal of transport"),
                    ("refusal_attempt", "Refusal not accepted"),
                    ("admission_cover", "Cover sheet"),
                    ("admission_certificate", "Certificate forms"),
                    ("admission_request", "Model of the third party’s request"),
                    ("admission_order", "Mayor’s order"),
                    ("admission_requisition", "Requisition"),
                    ("without_consent", "Transport without consent"),
                    ("bilan_scan", "Scan"),
                    ("bilan_medical_scan", "Scan"),
                    ("refusal_scan", "Scan"),
                    ("admission_scan", "Scan"),
                    ("without_consent_scan", "Scan"),
                ],
                max_length=30,
            ),
        ),
        migrations.AlterField(
            model_name="form",
            name="kind",
            field=models.CharField(
                choices=[
                    ("bilan", "Rescuer’s bilan"),
                    ("bilan_medical", "Nurse’s or doctor’s bilan"),
                    ("refusal", "Refusal of transport"),
                    ("admission", "Psychiatric admission"),
                    ("without_consent", "Transport without consent"),
                ],
                max_length=20,
            ),
        ),
        migrations.AlterField(
            model_name="historicaldocument",
            name="kind",
            field=models.CharField(
                choices=[
                    ("bilan", "Rescuer’s bilan"),
                    ("bilan_medical", "Nurse’s or doctor’s bilan"),
                    ("refusal", "Refusal of transport"),
                    ("refusal_attempt", "Refusal not accepted"),
                    ("admission_cover", "Cover sheet"),
                    ("admission_certificate", "Certificate forms"),
                    ("admission_request", "Model of the third party’s request"),
                    ("admission_order", "Mayor’s order"),
                    ("admission_requisition", "Requisition"),
                    ("without_consent", "Transport without consent"),
                    ("bilan_scan", "Scan"),
                    ("bilan_medical_scan", "Scan"),
                    ("refusal_scan", "Scan"),
                    ("admission_scan", "Scan"),
                    ("without_consent_scan", "Scan"),
                ],
                max_length=30,
            ),
        ),
        migrations.AlterField(
            model_name="historicalform",
            name="kind",
            field=models.CharField(
                choices=[
                    ("bilan", "Rescuer’s bilan"),
                    ("bilan_medical", "Nurse’s or doctor’s bilan"),
                    ("refusal", "Refusal of transport"),
                    ("admission", "Psychiatric admission"),
                    ("without_consent", "Transport without consent"),
                ],
                max_length=20,
            ),
        ),
        migrations.AddIndex(
            model_name="form",
            index=models.Index(
                condition=models.Q(("continues", None), _negated=True),
                fields=["continues"],
                name="forms_continued",
            ),
        ),
        guards.append_only("paperwork_logo"),
    ]
