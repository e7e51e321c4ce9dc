from django.contrib.auth.hashers import PBKDF2PasswordHasher


class QuickHasher(PBKDF2PasswordHasher):
    """The demo's passwords are long and random. Stretching them all would slow its first start."""

    iterations = 1000
