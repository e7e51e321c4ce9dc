import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

from audit import guards

# A leaf that is there already is evidence of a removal. It must not stop anyone from working.
ADD_LEAF = """
CREATE FUNCTION vigie_leaf_of_{name}() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO audit_leaf (subject, sequence, at, hash)
    VALUES ({subject}, {sequence}, NEW.at, NEW.hash) ON CONFLICT DO NOTHING;
    RETURN NULL;
END $$;
CREATE TRIGGER vigie_leaf AFTER INSERT ON audit_{name}
    FOR EACH ROW EXECUTE FUNCTION vigie_leaf_of_{name}()
"""


class Migration(migrations.Migration):
    dependencies = [
        ("audit", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Access",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("username", models.CharField(max_length=80)),
                ("at", models.DateTimeField(db_index=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("view", "Opened the case"),
                            ("list", "Saw it in a list"),
                            ("search", "Searched"),
                            ("download", "Downloaded"),
                            ("export", "Exported"),
                        ],
                        max_length=20,
                    ),
                ),
                ("page", models.CharField(blank=True, max_length=200)),
                (
                    "subjects",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), size=None
                    ),
                ),
                ("terms_digest", models.CharField(blank=True, max_length=64)),
                ("hash", models.CharField(max_length=64)),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="PurgeMarker",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("subject", models.CharField(max_length=200, unique=True)),
                ("events", models.PositiveIntegerField()),
                ("statement", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Seal",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False)),
                ("statement", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="AccessTerms",
            fields=[
                (
                    "access",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="terms",
                        serialize=False,
                        to="audit.access",
                    ),
                ),
                ("text", models.TextField()),
                ("salt", models.CharField(max_length=32)),
            ],
        ),
        migrations.CreateModel(
            name="Leaf",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("subject", models.CharField(max_length=200)),
                ("sequence", models.BigIntegerField()),
                ("at", models.DateTimeField()),
                ("hash", models.CharField(max_length=64)),
                (
                    "seal",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="leaves",
                        to="audit.seal",
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="access",
            index=models.Index(fields=["user", "at"], name="audit_acces_user_id_133fc8_idx"),
        ),
        migrations.AddIndex(
            model_name="access",
            index=django.contrib.postgres.indexes.GinIndex(
                fields=["subjects"], name="audit_acces_subject_51c606_gin"
            ),
        ),
        migrations.AddConstraint(
            model_name="leaf",
            constraint=models.UniqueConstraint(fields=("subject", "sequence"), name="one_leaf"),
        ),
        migrations.AddIndex(
            model_name="seal",
            index=models.Index(
                condition=models.Q(("statement__has_key", "accepted")),
                fields=["number"],
                name="accepted_losses",
            ),
        ),
        migrations.RunSQL(
            [
                ADD_LEAF.format(name="event", subject="NEW.subject", sequence="NEW.sequence"),
                ADD_LEAF.format(
                    name="access", subject="'access:' || NEW.username", sequence="NEW.id"
                ),
            ]
        ),
        guards.append_only("audit_seal", "audit_purgemarker", "audit_access", "audit_accessterms"),
        guards.never_deleted("audit_leaf"),
        guards.frozen_when(
            "audit_leaf",
            "OLD.seal_id IS NOT NULL OR (OLD.subject, OLD.sequence, OLD.at, OLD.hash)"
            " <> (NEW.subject, NEW.sequence, NEW.at, NEW.hash)",
        ),
    ]
