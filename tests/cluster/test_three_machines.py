"""The shipped files, run for real. benchmarks/cluster.py times this trial and others."""

import signal

import pytest

from tests.demo import eventually

from .machines import Cluster, missing_programs
from .traffic import Traffic

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(bool(missing_programs()), reason="needs patroni, etcd-server and haproxy"),
]


def test_calls_go_on_while_the_primary_is_frozen_and_stay_when_it_thaws():
    with Cluster() as cluster:
        frozen = cluster.machine("leader")
        with Traffic(cluster) as traffic:
            traffic.wait_for_calls()
            # Patroni is caught between reading that it leads and saying so again.
            frozen.signal(signal.SIGSTOP, "postgres", "web")
            traffic.wait_for_calls()
            eventually(
                lambda: cluster.proxy.serving("web") == set(cluster.machines) - {frozen.name}
            )
            frozen.mend()
            eventually(cluster.is_whole, 180)
            eventually(traffic.sealed_up_to_now(), 120)
        assert cluster.machine("leader") is not frozen
        assert traffic.failed_at
        assert traffic.losses() == []
        verified = cluster.verify(frozen)
        assert verified.returncode == 0, verified.stdout
