"""A scan on two worker processes on loopback, one of which is killed."""

import os
import signal
from itertools import islice

import tmotive
from distributed import Client, LocalCluster


def test_a_killed_worker_loses_no_record():
    lines = [str(motive.twist(2)) for motive in islice(tmotive.random_motives(2, 2, 4), 400)] + ["oops"]
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        victim = min(client.run(os.getpid).values())
        records = []
        for record in tmotive.scan_cluster(client, 2, lines, 2, batch_size=10):
            records.append(record)
            if len(records) == 50:
                os.kill(victim, signal.SIGKILL)
        assert victim not in client.run(os.getpid, on_error="ignore").values()
    assert records == list(tmotive.scan(2, lines, 2))
