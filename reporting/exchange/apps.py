from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ExchangeConfig(AppConfig):
    name = "reporting.exchange"
    verbose_name = _("Exchanges")

    def ready(self) -> None:
        from dispatch import timeline
        from dispatch.room import additions

        from . import events, room

        timeline.register(events.TITLES, events.details)
        additions.register(room.flags, room.panel, room_notices=room.notices)
