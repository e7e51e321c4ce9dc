"""Kill and freeze machines of a cluster under load, and time how long calls cannot be taken.

It needs Debian's patroni, etcd-server and haproxy. Run with the development environment:
.venv/bin/python -m benchmarks.cluster [TRIAL...]
It exits 1 if calls stopped for over 30 s, if anything was lost or doubled, or if a seal file
does not verify.
"""

import signal
import sys
import time
from typing import NamedTuple

from tests.cluster.machines import Cluster
from tests.cluster.traffic import Traffic
from tests.demo import eventually

LONGEST_STOP = 30
# At the least. Longer than Patroni waits before it acts.
SECONDS_BROKEN = 30


class Trial(NamedTuple):
    """`role` chooses a machine, or else all are hit. With no `parts`, all that runs there is."""

    role: str
    signal: int
    parts: tuple[str, ...] = ()


TRIALS = {
    "primary-killed": Trial("leader", signal.SIGKILL),
    "primary-frozen": Trial("leader", signal.SIGSTOP),
    "postgres-killed": Trial("leader", signal.SIGKILL, ("postgres",)),
    "postgres-frozen": Trial("leader", signal.SIGSTOP, ("postgres",)),
    "standby-killed": Trial("sync_standby", signal.SIGKILL),
    "standby-frozen": Trial("sync_standby", signal.SIGSTOP),
    "etcd-killed": Trial("", signal.SIGKILL, ("etcd",)),
    "web-killed": Trial("replica", signal.SIGKILL, ("web",)),
    "web-frozen": Trial("replica", signal.SIGSTOP, ("web",)),
}


def run(cluster: Cluster, traffic: Traffic, name: str) -> float:
    """The machine is mended only once calls are taken and sealed without it."""
    trial = TRIALS[name]
    machines = [cluster.machine(trial.role)] if trial.role else list(cluster.machines.values())
    start = time.monotonic()
    for machine in machines:
        machine.signal(trial.signal, *trial.parts)
    time.sleep(3)
    traffic.wait_for_calls()
    resumed = time.monotonic()
    eventually(traffic.sealed_up_to_now(), 120)
    sealed = time.monotonic() - start
    wait = traffic.longest_wait(since=start)
    time.sleep(max(5, start + SECONDS_BROKEN - time.monotonic()))
    failures = traffic.failures(since=resumed)

    for machine in machines:
        machine.mend()
    mended = time.monotonic()
    eventually(cluster.is_whole, 240)
    back = time.monotonic() - mended
    traffic.wait_for_calls()
    print(
        f"{name}: the longest wait of a write was {wait:.1f} s, and {failures} failed afterwards."
        f" Sealed again by {sealed:.0f} s. The machine rejoined in {back:.0f} s, during which the"
        f" longest wait was {traffic.longest_wait(since=mended):.1f} s.",
        flush=True,
    )
    return traffic.longest_wait(since=start)


def main(names: list[str]) -> None:
    if unknown := set(names) - TRIALS.keys():
        sys.exit(f"No such trial: {', '.join(unknown)}. Choose among {', '.join(TRIALS)}.")
    with Cluster() as cluster:
        with Traffic(cluster) as traffic:
            traffic.wait_for_calls()
            waits = {name: run(cluster, traffic, name) for name in names or TRIALS}
        faults = [f"{name} took too long" for name, wait in waits.items() if wait > LONGEST_STOP]
        faults += traffic.losses()
        for machine in cluster.machines.values():
            if (verified := cluster.verify(machine)).returncode:
                faults.append(f"{machine.name}: {verified.stdout}{verified.stderr}")
        print(f"{len(traffic.calls)} calls.")
    print(*faults or ["Nothing was lost or doubled, and each seal file verifies."], sep="\n")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main(sys.argv[1:])
