from django.apps import AppConfig
from django.db.backends.signals import connection_created

from .failovers import look_for_failover


class AuditConfig(AppConfig):
    name = "audit"

    def ready(self) -> None:
        connection_created.connect(look_for_failover)
