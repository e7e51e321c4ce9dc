from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PaperworkConfig(AppConfig):
    name = "reporting.paperwork"
    label = "paperwork"
    verbose_name = _("Paperwork")

    def ready(self) -> None:
        from accounts import slots
        from dispatch import account, timeline
        from dispatch.room import additions
        from dispatch.timeline import runs

        from .account import forms, late_entry
        from .outstanding import notices
        from .timeline import TITLES, details

        timeline.register(TITLES, details)
        runs.register("form.filled")
        account.register(late_entry, "call")
        account.register(forms)
        additions.register(notices=notices)
        slots.fill("case.papers", "paperwork/case_button.html")
        slots.fill("mission.papers", "paperwork/mission.html")
        slots.fill("crew.head", "paperwork/crew_head.html")
