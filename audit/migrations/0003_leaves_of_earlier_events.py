from django.db import migrations


class Migration(migrations.Migration):
    """Apart from the last, so that no table is locked while a long trail is read."""

    dependencies = [("audit", "0002_seals_and_access")]

    operations = [
        migrations.RunSQL(
            "INSERT INTO audit_leaf (subject, sequence, at, hash)"
            " SELECT subject, sequence, at, hash FROM audit_event ORDER BY id"
            " ON CONFLICT DO NOTHING"
        )
    ]
