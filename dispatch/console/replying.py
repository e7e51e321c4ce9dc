"""An answer from the console gets the new screen back with it, which saves a round trip."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from rest_framework.request import Request
from rest_framework.response import Response

from accounts.requests import actor
from dispatch.room.notices import vouch_for_notices

from .state import read_again, state

HEADER = "X-Vigie-Console"
"""It holds the number of the call that the console shows."""


def with_console_state(handler: Callable[..., Response]) -> Callable[..., Response]:
    """The screen is built once the answer is committed, so the case's lock is free by then."""

    @wraps(handler)
    def reply(view: Any, request: Request, **kwargs: str) -> Response:
        response = handler(view, request, **kwargs)
        if HEADER not in request.headers:
            return response
        revision = view.case.revision
        case = read_again(view.case, actor(request).centre)
        calls = {str(call.number): call for call in case.calls.all()}
        patients = {patient.number: patient for patient in case.patients.all()}
        if call := calls.get(request.headers[HEADER]):
            shown = state(case, call, patients[response.data["patient"]], revision)
            response.data = {**response.data, "console": shown}
        return vouch_for_notices(response, actor(request))

    return reply
