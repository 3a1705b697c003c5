"""A scan on two worker processes on loopback, one of which is killed."""

import os
import signal
import time
from itertools import islice

import dask
import pytest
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


def test_a_motive_past_the_memory_of_a_worker_gives_an_error_record():
    lines = ["carlitz", "twist([[t, 1], [theta, 1]]^3, 5)", "unit"]
    settings = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(memory_limit="400MiB", **settings) as cluster, Client(cluster) as client:
        records = list(tmotive.scan_cluster(client, 3, lines, 1, prec=10**7, values=True))
    assert ["memory" in record.get("error", "") for record in records] == [False, True, False]


def test_a_motive_that_kills_its_workers_gives_an_error_record():
    def die_on_the_second_line():
        records = tmotive._scan._Job.records
        tmotive._scan._Job.records = lambda job, before, lines: (
            os._exit(1) if "carlitz" in lines else records(job, before, lines)
        )

    settings = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with dask.config.set({"distributed.scheduler.allowed-failures": 0}):
        with LocalCluster(**settings) as cluster, Client(cluster) as client:
            client.register_worker_callbacks(die_on_the_second_line)
            records = list(tmotive.scan_cluster(client, 3, ["unit", "carlitz", "unit"], 1))
    assert [(record["line"], "error" in record) for record in records] == [(1, False), (2, True), (3, False)]
    assert records[1]["motive"] == "carlitz"


def test_a_part_that_kills_its_workers_gives_an_error_record():
    def die_on_the_second_line():
        part = tmotive._scan._Job.part_on_worker
        tmotive._scan._Job.part_on_worker = lambda job, number, *rest: (
            os._exit(1) if number == 2 else part(job, number, *rest)
        )

    settings = {"n_workers": 1, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with dask.config.set({"distributed.scheduler.allowed-failures": 0}):
        with LocalCluster(**settings) as cluster, Client(cluster) as client:
            client.register_worker_callbacks(die_on_the_second_line)
            records = list(
                tmotive.scan_cluster(client, 3, ["zeta(1)", "zeta(3)", "zeta(5)"], 1, positive_valuation=True)
            )
    assert [(record["line"], "error" in record) for record in records] == [(1, False), (2, True), (3, False)]


@pytest.mark.parametrize("is_search", [False, True])
def test_a_task_beside_one_that_kills_its_worker_is_not_blamed(is_search):
    def slow_or_deadly():
        job = tmotive._scan._Job
        records, part = job.records_on_worker, job.part_on_worker

        def run(is_deadly, work):
            time.sleep(0.3 if is_deadly else 0.6)
            return os._exit(1) if is_deadly else work()

        job.records_on_worker = lambda job, before, lines: run("carlitz" in lines, lambda: records(job, before, lines))
        job.part_on_worker = lambda job, number, line, i: run((number, i) == (1, 1), lambda: part(job, number, line, i))

    lines = ["zeta(1)", "carlitz", "zeta(3)"]
    options = {"max_degree": 3, "positive_valuation": is_search}
    settings = {"n_workers": 1, "threads_per_worker": 3, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with dask.config.set({"distributed.scheduler.allowed-failures": 0}):
        with LocalCluster(**settings) as cluster, Client(cluster) as client:
            client.register_worker_callbacks(slow_or_deadly)
            records = list(tmotive.scan_cluster(client, 3, lines, batch_size=1, **options))
    expected = list(tmotive.scan(3, lines, **options))
    assert "died" in records.pop(1)["error"]
    assert records == expected[:1] + expected[3 if is_search else 2 :]
