#!/bin/sh
# Sets up .venv-test with an editable, checked build, and runs the tests. Arguments go to pytest.
set -eu
cd "$(dirname "$0")/.."
[ -d .venv-test ] || "${PYTHON:-python3}" -m venv .venv-test
SATCORE_CHECKED=1 .venv-test/bin/python -m pip install --quiet --editable '.[test]'
# On free-threaded Python, importing a peer would switch the GIL on.
case $(.venv-test/bin/python -VV) in *free-threading*) export PYTHON_GIL=0 ;; esac
exec .venv-test/bin/python -m pytest --numprocesses auto "$@"
