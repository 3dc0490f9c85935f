#!/bin/sh
# oldest.sh [ARGUMENT...]: runs pytest with the oldest version that pyproject.toml allows of each
# library; by default on the tests that use them. It needs uv, and the build that run.sh leaves.
set -eu
cd "$(dirname "$0")/.."
venv=$PWD/.venv-oldest
uv venv --quiet --clear --python "${PYTHON:-python3}" "$venv"
uv pip compile --quiet --python "$venv" --resolution lowest-direct --no-deps --no-header \
    --no-annotate --extra bench --extra cluster --extra plot pyproject.toml \
    >"$venv/oldest.txt"
cat "$venv/oldest.txt"
uv pip install --quiet --compile-bytecode --python "$venv" --requirements "$venv/oldest.txt" \
    dratify hypothesis psutil pytest pytest-timeout
[ $# -gt 0 ] || set -- tests/cluster/test_cluster.py tests/benchmarks \
    tests/batch/test_batch_command.py tests/batch/test_batch_sets.py \
    tests/formats/test_dimacs_streams.py tests/formats/test_proofs.py \
    tests/api/test_input.py tests/values tests/compat/test_compat_pycosat.py
# An old library may use what the newest of its own dependencies deprecate.
PYTHONPATH=$PWD/python exec "$venv/bin/python" -m pytest -W ignore::DeprecationWarning "$@"
