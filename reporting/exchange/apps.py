from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class ExchangeConfig(AppConfig):
    name = "reporting.exchange"
    verbose_name = _("Exchanges")

    def ready(self) -> None:
        from dispatch import account, timeline
        from dispatch.room import additions

        from . import events, room
        from .account import origin

        timeline.register(events.TITLES, events.details)
        account.register(origin, "call")
        additions.register(room.flags, room.panel, room_notices=room.notices)
