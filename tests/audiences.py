"""Who may use a URL. Each package's `url_rules.py` is written in these terms.

RULES gives, by URL name, its arguments, and for each method who may use it and perhaps a body that
is accepted. Either may be a function, which gets an open case and gives a value of its centre.
"""

from accounts.roles import Role

STAFF = set(Role.values) - {"partner"}
PUBLIC = STAFF | {"anonymous", "partner"}
ROOM = {"call_taker", "dispatcher", "doctor", "supervisor"}
READERS = ROOM | {"medical_director"}
ADMIN = {"administrator"}
