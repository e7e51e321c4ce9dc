from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _

TITLES = {
    "review.finished": _("Call reviewed"),
    "review.answered": _("Review answered"),
    "review.made_example": _("Made an example call, with no identities"),
}


class ReviewsConfig(AppConfig):
    name = "reporting.reviews"

    def ready(self) -> None:
        from accounts import slots
        from dispatch import timeline

        # Everyone who sees a case sees its timeline, so these events tell nothing of the review.
        timeline.register(TITLES, lambda case, event: [])
        slots.fill("case.buttons", "reviews/case_button.html")
