"""What the engine raises."""


def gettext_noop(message: str) -> str:
    """Mark a message for extraction. The site translates it, since the engine has no catalogue."""
    return message


class AnswerError(ValueError):
    """An answer that cannot be read, and the field that it was given for."""

    def __init__(self, field: str, template: str, **params: object) -> None:
        self.field = field[:100].encode(errors="replace").decode()
        self.template = template
        self.params = params
        super().__init__(f"{self.field}: {template % params}")


class RulebookError(ValueError):
    """A rulebook that cannot be used. The message says where the fault is."""
