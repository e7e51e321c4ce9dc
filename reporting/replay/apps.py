from django.apps import AppConfig

from accounts import slots


class ReplayConfig(AppConfig):
    name = "reporting.replay"

    def ready(self) -> None:
        slots.fill("amendment.buttons", "replay/amendment_button.html")
        slots.fill("draft.buttons", "replay/draft_button.html")
