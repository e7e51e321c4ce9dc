from django.apps import AppConfig


class OutcomesConfig(AppConfig):
    name = "reporting.outcomes"

    def ready(self) -> None:
        from accounts import slots
        from dispatch import account, timeline
        from reporting.oversight.case_file import extract

        from .timeline import TITLES, details, sentences

        timeline.register(TITLES, details)
        account.register(sentences)
        extract.register(*TITLES)
        slots.fill("case.outcomes", "outcomes/of_case.html")
        slots.fill("engagement.hospital", "outcomes/pre_alert.html")
        slots.fill("mission.outcomes", "outcomes/of_mission.html")
        slots.fill("duty.outcomes", "outcomes/of_post.html")
        slots.fill("crew.head", "outcomes/head.html")
        slots.fill("duty.head", "outcomes/head.html")
