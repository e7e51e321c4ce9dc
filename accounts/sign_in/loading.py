"""Every request reads its session and its user, and the ORM would cost more than the queries."""

from functools import cache
from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends import db
from django.db import connection
from django.utils import timezone

from accounts.models import Centre, User
from audit import rows

_SESSION = "SELECT session_data FROM django_session WHERE session_key = %s AND expire_date > %s"
_OF_USER, _OF_CENTRE = ([f.attname for f in m._meta.concrete_fields] for m in (User, Centre))


@cache
def _user_query() -> str:
    return f"""
        SELECT {rows.results(User)}, {rows.results(Centre)} FROM accounts_user
        JOIN accounts_centre ON accounts_centre.id = centre_id
        WHERE accounts_user.id = %s AND accounts_user.is_active
    """


def _row(query: str, *values: Any) -> Any:
    with rows.prepared() as cursor:
        cursor.execute(query, values)
        return cursor.fetchone()


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        row = _row(_SESSION, self.session_key, timezone.now())
        return self.decode(row[0]) if row else super().load()


class Backend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        if not (row := _row(_user_query(), user_id)):
            return None
        user = User.from_db(connection.alias, _OF_USER, row[: len(_OF_USER)])
        user.centre = Centre.from_db(connection.alias, _OF_CENTRE, row[len(_OF_USER) :])
        return user
