"""Compiles every .pyx file under satcore/ into the module that its path names.

SATCORE_CHECKED=1 selects the checked build: bounds checks, assertions and invariant checks.
"""

import os
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

CHECKED = os.environ.get("SATCORE_CHECKED", "0") not in ("", "0")
BUILD = Path(os.environ.get("SATCORE_BUILD_DIR", "build")) / ("checked" if CHECKED else "release")
# Free-threaded Python has no stable ABI, so each of its versions needs a wheel of its own.
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")
JOBS = os.cpu_count() or 1
HEADERS = sorted(Path("satcore").rglob("*.h"))

# Cython's support code is compiled once, into this module, and not into every other.
SHARED_UTILITY = "satcore._cyutility"
KERNEL = "satcore._simulate.kernel"

# Under the limited API, Cython imports `inspect` to read these, which takes a fifth of start-up.
# They only describe the frames of tracebacks, and have never changed.
CODE_FLAGS = {
    "CO_OPTIMIZED": "0x1",
    "CO_NEWLOCALS": "0x2",
    "CO_VARARGS": "0x4",
    "CO_VARKEYWORDS": "0x8",
    "CO_GENERATOR": "0x20",
    "CO_COROUTINE": "0x80",
    "CO_ASYNC_GENERATOR": "0x200",
}

# To the C that Cython generates.
PATCHES = {
    b'\n    inspect = PyImport_ImportModule("inspect");': b"\n    inspect = Py_NewRef(Py_None);",
    # Cython keeps `word >> 1` and the like in a `long`, which on Windows has only 32 bits.
    b"\n  long __pyx_t_": b"\n  long long __pyx_t_",
}

MACROS: list[tuple[str, str | None]] = [
    ("CYTHON_CLINE_IN_TRACEBACK", "0"),
    ("CYTHON_COMPRESS_STRINGS", "0"),  # decompressing them would import zlib at start-up
    ("SATCORE_CHECKED", "1") if CHECKED else ("CYTHON_WITHOUT_ASSERTIONS", "1"),
]
if STABLE_ABI:
    MACROS += [("Py_LIMITED_API", "0x030B0000"), *CODE_FLAGS.items()]

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "freethreading_compatible": True,
    "show_performance_hints": not CHECKED,
}


def compiler_flags(compiler_type: str) -> list[str]:
    if compiler_type == "msvc":
        return ["/O2"]
    # No fused multiply-add: scores round alike, and so searches run alike, on every processor.
    flags = ["-O1" if CHECKED else "-O2", "-g0", "-ffp-contract=off", "-fno-strict-aliasing"]
    flags += ["-Wno-unused", "-Wno-sign-compare"]  # noise from generated code
    return flags + os.environ.get("SATCORE_CFLAGS", "").split()


def patch(generated: Path) -> None:
    original = code = generated.read_bytes()
    for old, new in PATCHES.items():
        code = code.replace(old, new)
    if code != original:  # or it would be compiled again
        generated.write_bytes(code)


def generate_c(extensions: list[Extension]) -> dict[str, Extension]:
    BUILD.mkdir(parents=True, exist_ok=True)
    generated = cythonize(
        extensions,
        build_dir=str(BUILD),
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_UTILITY,
        # Where workers are spawned rather than forked, each would run this file again.
        nthreads=JOBS if sys.platform == "linux" and sys.version_info < (3, 14) else 0,
    )
    return {extension.name: extension for extension in generated}


class BuildExtensions(build_ext):
    def build_extensions(self) -> None:
        """Cython runs only here, so that metadata and the sdist need not wait for it."""
        generated = generate_c(self.extensions)
        for extension in self.extensions:
            extension.sources = generated[extension.name].sources
            extension.extra_compile_args = compiler_flags(self.compiler.compiler_type)
            if extension.name == KERNEL and self.compiler.compiler_type != "msvc":
                # The processor predicts the interpreter's branches better than its indirect jumps.
                extension.extra_compile_args.append("-fno-jump-tables")
            patch(Path(extension.sources[0]))
        super().build_extensions()

    def copy_extensions_to_source(self) -> None:
        """An editable install needs the core's folders to exist under python/."""
        for extension in self.extensions:
            Path("python", *extension.name.split(".")[:-1]).mkdir(parents=True, exist_ok=True)
        super().copy_extensions_to_source()


def needs(source: str, header: Path) -> bool:
    return header.name == "portable.h" or header.parent == Path(source).parent


def extension(name: str, sources: list[str]) -> Extension:
    return Extension(
        name,
        sources,
        include_dirs=sorted({header.parent.as_posix() for header in HEADERS}),
        depends=[header.as_posix() for header in HEADERS if needs(sources[0], header)],
        define_macros=MACROS,
        py_limited_api=STABLE_ABI,
    )


def extensions() -> list[Extension]:
    modules = [extension(SHARED_UTILITY, [(BUILD / "_cyutility.c").as_posix()])]
    for path in sorted(Path("satcore").rglob("*.pyx")):
        modules.append(extension(".".join(path.with_suffix("").parts), [path.as_posix()]))
    return modules


setup(
    ext_modules=extensions(),
    cmdclass={"build_ext": BuildExtensions},
    options={
        "build": {"build_base": str(BUILD)},
        "build_ext": {"parallel": JOBS},
        "bdist_wheel": {"py_limited_api": STABLE_ABI and "cp311"},
    },
)
