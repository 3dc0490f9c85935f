#!/bin/sh
# sanitize.sh address|thread [COMMAND...]: builds with a sanitizer, and runs the tests or a command.
set -eu
cd "$(dirname "$0")/.."
kind=$1
shift
venv=$PWD/.venv-$kind
case $kind in
address)
    # Python's own flags let signed integers wrap, which MSVC does not promise.
    flags="-fsanitize=address,undefined -fno-sanitize-recover=all -fno-wrapv -fstrict-overflow"
    runtime="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)"
    [ $# -gt 0 ] || set -- pytest --capture sys --numprocesses auto
    ;;
thread)
    flags="-fsanitize=thread"
    runtime=$(gcc -print-file-name=libtsan.so)
    [ $# -gt 0 ] || set -- pytest --capture sys --timeout 0 tests/session tests/core/test_fuzz.py -k "thread or shared"
    ;;
*) echo "usage: $0 address|thread [COMMAND...]" >&2 && exit 2 ;;
esac
[ -d "$venv" ] || "${PYTHON:-python3}" -m venv "$venv"
linking=$flags
python_setting=PYTHONMALLOC=malloc
# The C library frees a finished thread's own variables, under a lock that cannot be shown.
echo race:_dl_deallocate_tls >"$venv/suppressed"
thread_options=halt_on_error=1:suppressions=$venv/suppressed
case $("$venv/bin/python" -VV) in *free-threading*)
    python_setting=PYTHON_GIL=0 # it has no other allocator than its own
    if [ "$kind" = thread ]; then
        # Two things happen under locks of the interpreter that cannot be shown: its own calls of
        # memcpy and the like, and handing an object to the thread that made it, to be freed.
        echo race:__pyx_tp_dealloc >>"$venv/suppressed"
        thread_options=$thread_options:ignore_interceptors_accesses=1
        headers=$("$venv/bin/python" -c 'import sysconfig; print(sysconfig.get_path("include"))')
        gcc -c -fPIC -fvisibility=hidden -I"$headers" tests/tsan_annotations.c -o "$venv/annotations.o"
        linking="$flags $venv/annotations.o$(nm "$venv/annotations.o" | sed -n 's/.* __wrap_/ -Wl,--wrap=/p' | tr -d '\n')"
    fi
    ;;
esac
# SATCORE_SANITIZE keeps large blocks on the heap, where the sanitizer sees them.
SATCORE_BUILD_DIR=build/$kind SATCORE_CFLAGS="$flags -DSATCORE_SANITIZE -O1 -g1" LDFLAGS=$linking \
    "$venv/bin/python" -m pip install --quiet '.[test]'
program=$venv/bin/$1
shift
# Python itself leaks at exit. Address randomization can clash with a sanitizer's own layout.
exec setarch -R env LD_PRELOAD="$runtime" "$python_setting" TSAN_OPTIONS="$thread_options" \
    ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 "$program" "$@"
