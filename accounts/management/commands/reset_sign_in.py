from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from accounts.models import User
from accounts.sign_in import attempts, second_factor


class Command(BaseCommand):
    help = "Unlock a user and remove their second factor, when no administrator can get in."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        user = User.objects.filter(username=username).first()
        if not user:
            raise CommandError(f"There is no user named {username}.")
        attempts.unlock(None, user)
        second_factor.remove(None, user)
        self.stdout.write(f"{user} is unlocked and has no second factor.")
