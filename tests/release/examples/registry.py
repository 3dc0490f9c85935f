"""The table of the examples, and what they share."""

import io
import itertools

EXAMPLES = {}
PATIENCE = 60  # seconds for what takes far less than one


def made_by(make):
    def register(check):
        EXAMPLES[check.__name__] = make, check
        return check

    return register


def raised_by(call, *arguments, **keywords):
    try:
        call(*arguments, **keywords)
    except Exception as error:
        return error
    raise AssertionError(f"{call} raised nothing")


def models_of(solver, **keywords):
    return sorted(list(model) for model in solver.models(**keywords))


def written(cnf):
    file = io.StringIO()
    cnf.write(file)
    return file.getvalue()


def pigeonhole(holes):
    rows = [list(range(row * holes + 1, (row + 1) * holes + 1)) for row in range(holes + 1)]
    pairs = (itertools.combinations(hole, 2) for hole in zip(*rows, strict=True))
    return rows + [[-first, -second] for first, second in itertools.chain(*pairs)]


def answer(result):
    return result.status, result.model, result.core, result.stopped_by
