"""HAProxy with the shipped file. The three machines are three loopback addresses."""

import csv
import os
import shutil
import socket
from contextlib import suppress
from pathlib import Path

from vigie.embedded.processes import Service, free_port

FILES = Path(__file__).parents[2] / "deploy/cluster"
MACHINES = {"vigie1": "127.0.0.11", "vigie2": "127.0.0.12", "vigie3": "127.0.0.13"}
PORTS = (
    "PROXY_DATABASE_PORT",
    "PROXY_WEB_PORT",
    "WEB_PORT",
    "POSTGRES_PORT",
    "PATRONI_PORT",
    "ETCD_PORT",
    "ETCD_PEER_PORT",
)


def find(program):
    """Debian keeps HAProxy out of an ordinary user's PATH."""
    return shutil.which(program, path=f"{os.environ['PATH']}:/usr/sbin")


def addresses():
    """What machine.env says of the machines, with ports that are free."""
    ports = set()
    while len(ports) < len(PORTS):
        ports.add(str(free_port()))
    machines = {f"MACHINE_{n}": address for n, address in enumerate(MACHINES.values(), 1)}
    return machines | dict(zip(PORTS, ports, strict=True))


class Proxy(Service):
    """A web server belongs at `MACHINES[name]`, on `variables["WEB_PORT"]`."""

    def __init__(self, folder, variables):
        self.variables, self.socket = variables, str(folder / "haproxy.sock")
        self.url = f"http://127.0.0.1:{variables['PROXY_WEB_PORT']}"
        command = [find("haproxy"), "-db", "-f", FILES / "haproxy.cfg"]
        super().__init__(
            "haproxy", command, folder, env=variables | {"HAPROXY_SOCKET": self.socket}
        )

    def tell(self, command):
        with socket.socket(socket.AF_UNIX) as link:
            link.connect(self.socket)
            link.sendall(command.encode() + b"\n")
            return link.makefile().read()

    def serving(self, backend):
        """The machines that passed their last check, and to which it sends."""
        with suppress(OSError):
            rows = csv.DictReader(self.tell("show stat").splitlines())
            return {
                row["svname"]
                for row in rows
                if row["# pxname"] == backend
                and row["status"].startswith("UP")
                and row["check_status"].endswith("L7OK")
            }
        return set()
