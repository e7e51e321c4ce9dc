"""The forms of the review pages. Each that changes something runs one action."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from accounts.models import User
from audit.conflicts import Conflict
from dispatch.models import Case, Decision
from protocols import wording
from protocols.engine.rulebook import Rulebook

from . import actions, examples
from .models import MAX_TEXT, RULES, Mark, Policy, Reason, Review


def level_choices(book: Rulebook) -> list[tuple[str, str]]:
    return [(key, wording.level(book, key)) for key in book.levels]


class Text(forms.CharField):
    widget = forms.Textarea({"rows": 4})

    def to_python(self, value: Any) -> Any:
        """A browser counts a line break as one character, and sends two."""
        return super().to_python(value and value.replace("\r\n", "\n"))


class ActionForm(forms.Form):
    def __init__(self, data: Any, **options: Any) -> None:
        super().__init__(data and data.copy(), label_suffix="", **options)

    def perform(self, user: User) -> Any:
        raise NotImplementedError

    def attempt(self, user: User) -> Any:
        """What the action returns. If it refuses, None, and the form says why."""
        try:
            return self.perform(user) if self.is_valid() else None
        except ValidationError as error:
            self.add_error(None, error)
        except Conflict as conflict:
            self.add_error(None, str(conflict))
            # The page now shows how things stand, so a second try may go through.
            self.data["seen"] = self.initial.get("seen")  # type: ignore[index]
        return None


class QueueFilter(forms.Form):
    reason = forms.ChoiceField(choices=Reason.choices, required=False)


class ReviewForm(ActionForm):
    seen = forms.IntegerField(widget=forms.HiddenInput)
    policy = forms.IntegerField(widget=forms.HiddenInput)
    decision = forms.TypedChoiceField(label=_("Decision under review"), coerce=int)
    level = forms.ChoiceField(label=_("The level that you would have chosen"))
    comment = Text(label=_("Comment for the call-taker"), max_length=MAX_TEXT, required=False)

    def __init__(self, data: Any, case: Case, person: User, policy: Policy, **initial: Any) -> None:
        super().__init__(data, initial={"policy": policy.number, **initial})
        self.case, self.person = case, person
        self.points = {f"point_{n}": point for n, point in enumerate(policy.checklist)}
        for name, point in self.points.items():
            self.fields[name] = forms.ChoiceField(
                label=point, choices=Mark.choices, widget=forms.RadioSelect
            )
        theirs = [(d.pk, self._name(d)) for d in case.decisions.all() if d.decided_by == person]
        self.fields["level"].choices = [("", ""), *level_choices(case.book)]  # type: ignore[attr-defined]
        self.fields["decision"].choices = theirs  # type: ignore[attr-defined]
        if not theirs:
            del self.fields["decision"]

    def _name(self, decision: Decision) -> str:
        level = wording.level(self.case.book, decision.level)
        return f"{timezone.localtime(decision.decided_at):%H:%M:%S} · {decision.patient} · {level}"

    @property
    def point_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.points]

    @property
    def judgement_fields(self) -> list[forms.BoundField]:
        return [field for field in self.visible_fields() if field.name not in self.points]

    def perform(self, user: User) -> Review:
        values = dict(self.cleaned_data)
        del values["policy"]
        marks = [(point, values.pop(name)) for name, point in self.points.items()]
        return actions.finish(user, self.case, self.person, marks, **values)


class ReplyForm(ActionForm):
    text = Text(label=_("Your reply"), max_length=MAX_TEXT, required=False)

    def __init__(self, data: Any, review: Review) -> None:
        super().__init__(data)
        self.review = review

    def perform(self, user: User) -> object:
        return actions.answer(user, self.review, **self.cleaned_data)


class ExampleForm(ActionForm):
    protocol = forms.ChoiceField(label=_("Protocol"))

    def __init__(self, data: Any, review: Review) -> None:
        super().__init__(data)
        self.review, book = review, review.case.book
        choices = [(number, wording.protocol(book, number)) for number in examples.homes(review)]
        self.fields["protocol"].choices = choices  # type: ignore[attr-defined]

    def perform(self, user: User) -> object:
        return actions.make_example(user, self.review, **self.cleaned_data)


class PolicyForm(ActionForm):
    seen = forms.IntegerField(widget=forms.HiddenInput)
    checklist = Text(
        label=_("Checklist"),
        help_text=_("One point a line. Finished reviews keep the points that they were scored on."),
        widget=forms.Textarea({"rows": 14}),
    )
    sample_percent = forms.FloatField(
        label=_("Percentage of cases drawn at random"), min_value=0, max_value=100
    )
    rules = forms.MultipleChoiceField(
        label=_("Rules that fill the queue"),
        choices=[(rule.value, rule.label) for rule in RULES],
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    low_levels = forms.MultipleChoiceField(
        label=_("Levels that count as low, for a repeat call"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )

    def __init__(self, data: Any, policy: Policy, book: Rulebook) -> None:
        initial = {"seen": policy.number, "checklist": "\n".join(policy.checklist)}
        super().__init__(data, initial=forms.model_to_dict(policy) | initial)
        self.fields["low_levels"].choices = level_choices(book)  # type: ignore[attr-defined]

    def clean_checklist(self) -> list[str]:
        lines = self.cleaned_data["checklist"].splitlines()
        return list(dict.fromkeys(line.strip() for line in lines if line.strip()))

    def perform(self, user: User) -> Policy:
        values = dict(self.cleaned_data)
        seen = values.pop("seen")
        return actions.set_policy(user, values, seen)
