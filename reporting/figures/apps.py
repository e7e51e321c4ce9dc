from django.apps import AppConfig
from django.db.models.signals import post_save


class FiguresConfig(AppConfig):
    name = "reporting.figures"

    def ready(self) -> None:
        from .upkeep import note_change

        post_save.connect(note_change, sender="audit.Event")
