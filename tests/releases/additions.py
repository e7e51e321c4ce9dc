"""Apply migrations to a real database, and name all that the running release could not bear."""

from django.db.migrations.executor import MigrationExecutor

from . import locking, schema

# By app, the last migration written before the rule. They have landed, so they cannot be mended.
BEFORE_THE_RULE = {
    "accounts": "0007",
    "dispatch": "0008",
    "figures": "0002",
    "outcomes": "0001",
    "oversight": "0002",
    "paperwork": "0002",
    "places": "0001",
    "practice": "0001",
    "protocols": "0004",
    "replay": "0002",
    "reviews": "0002",
}


def pending(connection):
    executor = MigrationExecutor(connection)
    plan = executor.migration_plan(executor.loader.graph.leaf_nodes())
    return [migration for migration, _ in plan]


def apply_those_before_the_rule(connection):
    """Returns the state of the models that the next migration starts from."""
    older = [m for m in pending(connection) if m.name[:4] <= BEFORE_THE_RULE.get(m.app_label, "")]
    return MigrationExecutor(connection).migrate([], [(migration, False) for migration in older])


def faults(connection, state, migrations):
    """Django's own executor applies them, so that `vigie migrate` hides nothing."""
    executor, known = MigrationExecutor(connection), schema.read(connection)
    found, earlier = [], set()
    for migration in migrations:
        watch = locking.Watch(connection, known.relations)
        with connection.execute_wrapper(watch):
            state = executor.apply_migration(state, migration)
        now = schema.read(connection)
        changes = [*schema.lost_or_changed(known, now), *schema.changed_rules(known, now)]
        its_own = [fault for fault in changes if fault not in earlier] + watch.faults
        earlier.update(changes)
        found += _unexcused(migration, dict.fromkeys(its_own))
    return found


def _unexcused(migration, its_faults):
    reasons = getattr(migration, "harmless", {})
    for text, name in its_faults:
        if not name:
            yield f"{migration}: {text}"
        elif not reasons.get(name):
            excuse = f'If it does no harm, say why in the migration: harmless = {{"{name}": "…"}}'
            yield f"{migration}: {text} {excuse}"
