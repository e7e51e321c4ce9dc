"""An operation for migrations. Landed migrations call it, so its effect never changes."""

from typing import Any

from django.db.migrations import CreateModel
from django.db.migrations.operations.base import Operation
from django.db.migrations.state import ProjectState


class CreateModels(Operation):
    """Several `CreateModel` as one step.

    After each step Django rebuilds every model that is related to the new one, which here is
    nearly all of them. One step a model made a new database take twice as long.
    """

    def __init__(self, *steps: CreateModel) -> None:
        self.steps = steps

    def describe(self) -> str:
        return f"Create models {', '.join(step.name for step in self.steps)}"

    def state_forwards(self, app_label: str, state: ProjectState) -> None:
        # The models are built again when they are next asked for.
        vars(state).pop("apps", None)
        for step in self.steps:
            step.state_forwards(app_label, state)

    def database_forwards(self, *arguments: Any, **named: Any) -> None:
        for step in self.steps:
            step.database_forwards(*arguments, **named)

    def database_backwards(self, *arguments: Any, **named: Any) -> None:
        for step in reversed(self.steps):
            step.database_backwards(*arguments, **named)
