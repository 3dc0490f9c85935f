"""The objects of `satcore.explain`."""

import satcore
from release.examples.registry import made_by


def graph():
    explain = satcore.explain
    nodes = (explain.Node(-1, 1, None, "rain"), explain.Node(2, 1, (1, 2), "wet"))
    edges = ((-1, 2), (-1, 0), (2, 0))
    return explain.ImplicationGraph(1, nodes, edges, (-1,), (2, 0), edges[:2])


def every_event():
    explain = satcore.explain
    return [
        explain.Decision(-1, 1, scripted=True),
        explain.Implication(2, 1, (1, 2)),
        explain.Conflict((1, -2), 1, graph()),
        explain.Learning((1,)),
        explain.Backjump(0),
        explain.Reopening(2),
        explain.Restart(),
        explain.Forgetting((1, 3)),
    ]


@made_by(every_event)
def explain_events(events):
    assert events == every_event()


@made_by(lambda: [graph(), *graph().nodes])
def explain_graph(parts):
    assert parts == [graph(), *graph().nodes]
    assert 'label="wet @1"' in parts[0].to_dot()


def recorded_run():
    clauses, names = [[1, 2], [1, -2], [-1, 2]], ["rain", "wet"]
    return satcore.explain.record(clauses, decisions=[-1], names=names, title="Weather")


@made_by(recorded_run)
def explain_run(run):
    assert (type(run), run.status, run.model) == (satcore.explain.Run, satcore.Status.SAT, [1, 2])
    assert (run.title, run.names) == ("Weather", {1: "rain", 2: "wet"})
    assert (list(run.clauses), run.options.algorithm) == ([[1, 2], [1, -2], [-1, 2]], "minisat")
    assert list(run.events[:5]) == every_event()[:5]
    assert [conflict.graph for conflict in run.conflicts] == [graph()]
    assert "Weather" in run.to_html()
