from collections.abc import Callable

from django import forms
from django.core.exceptions import ValidationError

from audit.conflicts import Conflict


def performed(form: forms.Form, action: Callable[..., object]) -> bool:
    """Give the form's values to an action. A refusal becomes an error of the form."""
    if form.is_valid():
        try:
            action(**form.cleaned_data)
        except ValidationError as error:
            form.add_error(None, error.messages)
        except Conflict as conflict:
            form.add_error(None, str(conflict))
    return not form.errors
