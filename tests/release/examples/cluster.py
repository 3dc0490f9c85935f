"""A result of `satcore.cluster`."""

import satcore
from release.examples.registry import PATIENCE, answer, made_by


def solved_on_a_cluster():
    from distributed import Client, LocalCluster

    anywhere = "127.0.0.1:0"
    loopback = {"dashboard_address": anywhere, "worker_dashboard_address": anywhere}
    loopback |= {"host": "127.0.0.1", "protocol": "tcp://", "processes": False, "n_workers": 1}
    with LocalCluster(**loopback) as cluster, Client(cluster, set_as_default=False) as client:
        return satcore.cluster.solve([[1], [-2]], client, time_limit=PATIENCE)


@made_by(solved_on_a_cluster)
def cluster_result(result):
    assert answer(result) == (satcore.Status.SAT, [1, -2], None, None)
    assert (result.stats.solves, result.stats.cubes) == (1, 0)
