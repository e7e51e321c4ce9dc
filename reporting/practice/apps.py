from django.apps import AppConfig

from accounts import slots


class PracticeConfig(AppConfig):
    name = "reporting.practice"

    def ready(self) -> None:
        slots.fill("amendment.buttons", "practice/amendment_button.html")
