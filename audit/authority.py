"""Ask an RFC 3161 authority for a timestamp, and check one. It is sent a digest and a nonce."""

import time
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

import requests
import urllib3
from cryptography import x509
from rfc3161_client import (
    HashAlgorithm,
    PKIStatus,
    TimestampRequestBuilder,
    VerificationError,
    VerifierBuilder,
    decode_timestamp_response,
)

SECONDS = 5
MAX_BYTES = 100_000


class NoTimestamp(Exception):
    """The message says why. It never holds the URL, which may hold a password."""


def certificates_in(path: str) -> list[x509.Certificate]:
    try:
        return x509.load_pem_x509_certificates(Path(path).read_bytes())
    except OSError as error:
        cause = error.strerror
    except ValueError:
        cause = "it holds no certificate in PEM form"
    raise NoTimestamp(f"VIGIE_TIMESTAMP_CERTIFICATE cannot be used: {cause}")


def ask(url: str, message: bytes, trusted: Sequence[x509.Certificate]) -> tuple[bytes, datetime]:
    """The authority's reply, once it has been checked, and the time that it gives."""
    request = TimestampRequestBuilder(message, HashAlgorithm.SHA256).build()
    reply = _post(url, request.as_bytes())
    return reply, time_of(reply, message, trusted, request.nonce)


def time_of(
    reply: bytes, message: bytes, trusted: Sequence[x509.Certificate], nonce: int | None = None
) -> datetime:
    """The certificates need only have been valid at the time that the reply gives."""
    try:
        response = decode_timestamp_response(reply)
        if response.status != PKIStatus.GRANTED:
            raise NoTimestamp(f"the authority refuses, with status {response.status}")
        VerifierBuilder(roots=list(trusted), nonce=nonce).build().verify_message(response, message)
        return response.tst_info.gen_time
    except VerificationError as error:
        raise NoTimestamp(f"the authority's reply does not verify: {error}") from None
    except (ValueError, x509.InvalidVersion):
        raise NoTimestamp("the authority's reply is not an RFC 3161 timestamp") from None


def _post(url: str, query: bytes) -> bytes:
    deadline, reply = time.monotonic() + SECONDS, b""
    headers = {"Content-Type": "application/timestamp-query", "Accept-Encoding": "identity"}
    try:
        with requests.post(
            url, query, headers=headers, timeout=SECONDS, allow_redirects=False, stream=True
        ) as response:
            if response.status_code != requests.codes.ok:
                raise NoTimestamp(f"the authority answers HTTP {response.status_code}")
            # The timeout is for each read, and a reply may come a byte at a time.
            while chunk := response.raw.read1(MAX_BYTES):
                reply += chunk
                if len(reply) > MAX_BYTES:
                    raise NoTimestamp(f"the authority's reply is over {MAX_BYTES} bytes")
                if time.monotonic() > deadline:
                    raise requests.Timeout
    except (requests.Timeout, urllib3.exceptions.ReadTimeoutError):
        raise NoTimestamp(f"the authority does not answer within {SECONDS} s") from None
    except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
        raise NoTimestamp(f"the authority cannot be reached ({type(error).__name__})") from None
    return reply
