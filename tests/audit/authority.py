"""A timestamp authority on loopback: `openssl ts -reply` behind a small HTTP server."""

import subprocess
import threading
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

CONFIGURATION = """
[tsa]
default_tsa = here
[here]
serial = serial
signer_cert = signer.pem
signer_key = signer.key
signer_digest = sha256
ess_cert_id_alg = sha256
default_policy = 1.2.3.4
digests = {digests}
"""


def certificate(name, key, issuer=None, seconds=86_400, stamps=False):
    """`issuer` is a certificate and its key. With none, this is a root."""
    subject, now = x509.Name.from_rfc4514_string(f"CN={name}"), datetime.now(UTC)
    builder = x509.CertificateBuilder(
        issuer[0].subject if issuer else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        now - timedelta(days=1),
        now + timedelta(seconds=seconds),
    ).add_extension(x509.BasicConstraints(not stamps, None), critical=True)
    if stamps:
        usage = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
        builder = builder.add_extension(usage, critical=True)
    return builder.sign(issuer[1] if issuer else key, hashes.SHA256()), key


def new_key(kind="ec"):
    if kind == "rsa":
        return rsa.generate_private_key(65537, 2048)
    return ec.generate_private_key(ec.SECP256R1())


class Authority:
    """Replace `answer` to make it misbehave: it returns a status and the chunks of a body."""

    def __init__(self, folder, seconds=86_400, kind="ec", layers=1, digests="sha256"):
        self.folder, self.queries, self.answer = folder, [], self.honestly
        folder.mkdir()
        chain = [certificate(f"{folder.name} {0}", new_key()) for _ in range(min(layers, 1))]
        for layer in range(1, layers):
            chain.append(certificate(f"{folder.name} {layer}", new_key(), chain[-1]))
        issuer = chain[-1] if chain else None
        signer, key = certificate(folder.name, new_key(kind), issuer, seconds, stamps=True)
        self.expires_at, self.trusted = signer.not_valid_after_utc, folder / "trusted.pem"
        trusted = [link for link, _key in chain] or [signer]
        self.trusted.write_bytes(b"".join(link.public_bytes(Encoding.PEM) for link in trusted))
        (folder / "signer.pem").write_bytes(signer.public_bytes(Encoding.PEM))
        private = key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
        (folder / "signer.key").write_bytes(private)
        (folder / "tsa.cnf").write_text(CONFIGURATION.format(digests=digests))

    def reply(self, query):
        (self.folder / "query.tsq").write_bytes(query)
        command = ["openssl", "ts", "-reply", "-config", "tsa.cnf", "-queryfile", "query.tsq"]
        return subprocess.run(command, cwd=self.folder, capture_output=True, check=True).stdout

    def honestly(self, query):
        return 200, [self.reply(query)]

    def a_byte_at_a_time(self, query):
        return 200, (time.sleep(0.1) or bytes([byte]) for byte in self.reply(query))

    def __enter__(self):
        authority = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                authority.queries.append(self.rfile.read(int(self.headers["Content-Length"])))
                status, chunks = authority.answer(authority.queries[-1])
                with suppress(OSError):
                    if status:
                        self.send_response(status)
                        self.send_header("Content-Type", "application/timestamp-reply")
                        self.end_headers()
                    for chunk in chunks:
                        self.wfile.write(chunk)

            def log_message(self, *arguments):
                pass

        self.server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server.server_port}/"
        threading.Thread(target=self.server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *exception):
        self.server.shutdown()
        self.server.server_close()
