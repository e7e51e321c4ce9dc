from django.db import migrations

# One key for each history row that an event names, and one for its model.
INDEX = """
CREATE INDEX CONCURRENTLY versions_named ON audit_event USING gin ((
    jsonb_path_query_array(records, '$[*].version') || jsonb_path_query_array(records, '$[*].model')
) jsonb_path_ops) WITH (fastupdate = off)
"""


class Migration(migrations.Migration):
    """Calls go on while the index is built."""

    atomic = False
    dependencies = [("audit", "0005_timestamps")]

    operations = [migrations.RunSQL([INDEX])]
