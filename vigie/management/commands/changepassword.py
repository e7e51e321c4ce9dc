from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from accounts.actions import update_user
from accounts.models import User
from vigie.management.passwords import read_password


class Command(BaseCommand):
    help = "Set a user's password. It is asked for, or read from standard input."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        user = User.objects.filter(username=username).first()
        if not user or user.is_partner:
            raise CommandError(f"There is no member of staff named {username}.")
        update_user(None, user, {}, read_password())
        self.stdout.write(f"{user} has a new password, and is signed out everywhere.")
