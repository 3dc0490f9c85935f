#!/bin/sh
# cross.sh aarch64|windows|macos|musl [ARGUMENT...]: on Linux x86-64, builds satcore for another
# platform. For the first two it then runs the tests under emulation. Arguments go to pytest.
# docs/platforms.md lists the programs that it needs.
set -eu
cd "$(dirname "$0")/.."
target=${1:-}
work=$PWD/build/cross
root=$work/$target/python # the target's CPython, from conda-forge
tools=$work/tools/bin
version=3.13
zig="$tools/python -m ziglang cc -target"
headers=$root/include/python$version
packages=$root/lib/python$version/site-packages
libraries=

case $target in
aarch64) conda=linux-aarch64 wheels=aarch64-manylinux_2_28 CC=aarch64-linux-gnu-gcc ;;
windows)
    conda=win-64 wheels=windows CC="$zig x86_64-windows-gnu"
    headers=$root/include packages=$root/Lib/site-packages libraries=$root/libs/python3.lib
    ;;
macos) conda=osx-arm64 CC="$zig aarch64-macos" libraries="-undefined dynamic_lookup" ;;
musl) conda=linux-64 CC="$zig x86_64-linux-musl" ;;
*) echo "usage: $0 aarch64|windows|macos|musl [ARGUMENT...]" >&2 && exit 2 ;;
esac
shift

[ -d "$tools" ] || "${PYTHON:-python3}" -m venv "$work/tools"
"$tools/python" -m pip install --quiet 'setuptools>=77' 'Cython>=3.3,<3.4' uv ziglang
[ -f "$headers/Python.h" ] || CONDA_OVERRIDE_OSX=11 micromamba create --yes --prefix "$root" \
    --platform "$conda" --channel conda-forge python=$version ${wheels:+pycosat} # PyPI has no wheel of pycosat

# The targets share the generated C.
export CC
LDSHARED="$CC -shared $libraries" CFLAGS="-I$headers" SATCORE_BUILD_DIR=$work \
    "$tools/python" setup.py --quiet build --build-temp "$work/$target/objects" --build-lib "$packages"
echo "built $(find "$packages/satcore" -name '*.abi3.so' | wc -l) modules for $target"
[ -n "${wheels:-}" ] || exit 0

# The browser and the type checkers are programs of their own, which test nothing of the platform.
# pyganak has no wheel for these targets.
printf '%s\n' pycosat pyganak playwright basedpyright mypy >"$work/excluded.txt"
"$tools/uv" pip install --quiet --python "$tools/python" --python-version $version \
    --python-platform "$wheels" --target "$packages" --excludes "$work/excluded.txt" \
    --only-binary z3-solver --requirements pyproject.toml --extra test
unset PYTHONPATH PYTHONDONTWRITEBYTECODE
export SATCORE_SLOWNESS=10
set -- -m pytest --numprocesses "$(nproc)" --timeout 900 -rs "$@"

if [ "$target" = aarch64 ]; then
    # As `sys.executable`, this script has the tests' subprocesses emulated too.
    cat >"$root/bin/emulated" <<END
#!/bin/sh
exec qemu-aarch64 -cpu cortex-a72 -L /usr/aarch64-linux-gnu -0 "\$0" "$root/bin/python$version" "\$@"
END
    chmod +x "$root/bin/emulated"
    exec "$root/bin/emulated" "$@"
fi

find "$packages/satcore" -name '*.abi3.so' | while read -r module; do
    cp -p "$module" "${module%.abi3.so}.pyd"
done
# Wine 8 lacks these two, and Python does without them.
echo 'import sys, _winapi; sys.modules["_wmi"] = None; del _winapi.CopyFile2' >"$packages/wine.pth"
# Microsoft's C runtime comes with that Python, and is used in place of Wine's.
export WINEPREFIX="$work/windows/wine" WINEDEBUG=-all WINEDLLOVERRIDES='ucrtbase=n,b;mscoree,mshtml='
export WINEPATH="Z:$root/Library/bin"
[ -d "$WINEPREFIX" ] || wine winecfg -v win10
# Under Wine, Python starts only if all three of its streams are pipes.
{
    : | wine "$root/python.exe" "$@" && status=0 || status=$?
    echo "$status" >"$work/status"
    wineserver --kill || true # what a crashed test leaves running would keep the pipe open
} 2>&1 | cat
exit "$(cat "$work/status")"
