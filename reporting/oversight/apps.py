from functools import partial

from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class OversightConfig(AppConfig):
    name = "reporting.oversight"

    def ready(self) -> None:
        from accounts import slots
        from audit import verify
        from dispatch import timeline
        from dispatch.room import additions

        from . import purge_sql, stored_files
        from .notices import flags, notices, room_notices

        titles = {
            "hold.placed": _("Legal hold placed"),
            "hold.released": _("Legal hold released"),
            "case_file.issued": _("Case file issued"),
        }
        timeline.register(titles, lambda case, event: [])
        for model in stored_files.MODELS:
            verify.register(partial(stored_files.faults_in, model), model)
        additions.register(flags=flags, notices=notices, room_notices=room_notices)
        slots.fill("case.timeline", "oversight/case_links.html")
        slots.fill("case.warnings", "oversight/case_losses.html")
        slots.fill("case.event", "oversight/event_link.html")
        slots.fill("case.buttons", "oversight/copy_button.html")
        post_migrate.connect(purge_sql.install, sender=self)
