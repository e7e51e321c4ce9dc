"""Databases to be migrated and thrown away, which Django's default connection points to."""

import secrets
from contextlib import contextmanager

import psycopg
from django.db import connections


@contextmanager
def database(server_url, template="template0"):
    """Yields its name and its URL."""
    name = f"scratch_{secrets.token_hex(4)}"
    with psycopg.connect(server_url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        try:
            yield name, psycopg.conninfo.make_conninfo(server_url, dbname=name)
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def as_default(name, django_db_blocker):
    usual = connections["default"]
    scratch = connections["default"] = usual.copy()
    scratch.settings_dict["NAME"] = name
    try:
        with django_db_blocker.unblock():
            yield scratch
    finally:
        scratch.close()
        connections["default"] = usual
