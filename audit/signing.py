"""Signed statements: JSON objects that carry their Ed25519 public `key` and their `signature`."""

import re
from collections.abc import Collection
from typing import Any

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from . import hashing

Statement = dict[str, Any]


def sign(key: Ed25519PrivateKey, kind: str, **fields: object) -> Statement:
    statement = {name: hashing.plain(value) for name, value in fields.items()}
    statement |= {"kind": kind, "key": name_of(key.public_key())}
    return statement | {"signature": key.sign(hashing.canonical(statement)).hex()}


def is_signed(statement: Any, kind: str, trusted: Collection[str] | None) -> bool:
    """With no list of trusted keys, the one that the statement names will do."""
    try:
        body = dict(statement)
        signature = bytes.fromhex(body.pop("signature"))
        _key(body["key"]).verify(signature, hashing.canonical(body))
        return body["kind"] == kind and (trusted is None or body["key"] in trusted)
    except (InvalidSignature, KeyError, TypeError, ValueError):
        return False


def name_of(key: Ed25519PublicKey) -> str:
    return key.public_bytes_raw().hex()


def to_pem(name: str) -> bytes:
    layout = serialization.PublicFormat.SubjectPublicKeyInfo
    return _key(name).public_bytes(serialization.Encoding.PEM, layout)


def from_pem(text: bytes) -> list[str]:
    """The names of the public keys in a file, in order. Raises ValueError if it has none."""
    blocks = re.findall(rb"-----BEGIN PUBLIC KEY-----[^-]+-----END PUBLIC KEY-----", text)
    try:
        keys = [serialization.load_pem_public_key(block) for block in blocks]
    except (UnsupportedAlgorithm, ValueError):
        keys = []
    if names := [name_of(key) for key in keys if isinstance(key, Ed25519PublicKey)]:
        return names
    raise ValueError("it holds no Ed25519 public key in PEM form")


def _key(name: str) -> Ed25519PublicKey:
    return Ed25519PublicKey.from_public_bytes(bytes.fromhex(name))
