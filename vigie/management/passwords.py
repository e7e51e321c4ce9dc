"""A new password for a command: asked for at a terminal, or else read from standard input."""

import sys
from getpass import getpass

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.core.management.base import CommandError

MAX_PASSWORD = 200


def read_password() -> str:
    try:
        if sys.stdin.isatty():
            password = getpass("The new password: ")
            if password != getpass("Again: "):
                raise CommandError("the two passwords differ.")
        else:
            password = sys.stdin.readline(MAX_PASSWORD + 2).rstrip("\r\n")
    except (EOFError, UnicodeError):
        password = ""
    if not password:
        raise CommandError("no password could be read. Type it, or send it to standard input.")
    if len(password) > MAX_PASSWORD or not password.isprintable():
        raise CommandError(f"a password is at most {MAX_PASSWORD} printable characters.")
    try:
        validate_password(password)
    except ValidationError as error:
        raise CommandError(" ".join(error.messages)) from None
    return password
