"""Compiles each .pyx file at the top of satcore/_core/ into a module, with the files it includes.

SATCORE_CHECKED=1 selects the checked build: bounds checks, assertions and invariant checks.
"""

import os
import re
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

CHECKED = os.environ.get("SATCORE_CHECKED", "0") not in ("", "0")
BUILD = Path(os.environ.get("SATCORE_BUILD_DIR", "build")) / ("checked" if CHECKED else "release")
# Free-threaded Python has no stable ABI, so each of its versions needs a wheel of its own.
STABLE_ABI = not sysconfig.get_config_var("Py_GIL_DISABLED")
JOBS = os.cpu_count() or 1
CORE = Path("satcore/_core")

# Cython's support code is compiled once, into this module, and not into every other.
SHARED_UTILITY = "satcore._core._cyutility"
SIMULATOR = "satcore._core.simulate"

# Cython gives an integer literal the type `long`, and so keeps `word >> 1` in a temporary of that
# type. On Windows that has only 32 bits. No directive changes it, so the generated C is patched.
LONG_TEMPORARY = re.compile(rb"^(  (?:unsigned )?long) (__pyx_t_\d+;)", re.MULTILINE)
WIDENED = b" long /* widened by setup.py */ "
# Any declaration of a temporary that is still a plain `long`, however it is spelled.
NARROW_TEMPORARY = re.compile(rb"(?<!long )long (?:int |const )*__pyx_t_\d+\b")

MACROS: list[tuple[str, str | None]] = [
    ("CYTHON_CLINE_IN_TRACEBACK", "0"),
    ("SATCORE_CHECKED", "1") if CHECKED else ("CYTHON_WITHOUT_ASSERTIONS", "1"),
]
if STABLE_ABI:
    MACROS.append(("Py_LIMITED_API", "0x030B0000"))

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


def compiler_flags(compiler_type: str, module: str) -> list[str]:
    if compiler_type == "msvc":
        return ["/O2"]
    # No fused multiply-add: scores round alike, and so searches run alike, on every processor.
    flags = ["-O1" if CHECKED else "-O2", "-g0", "-ffp-contract=off", "-fno-strict-aliasing"]
    flags += ["-Wno-unused", "-Wno-sign-compare"]  # noise from generated code
    # Unless gcc inlines what binds and drops a view, it loads the view anew after every store.
    flags += ["--param=max-inline-insns-single=400", "--param=inline-unit-growth=200"]
    if module == SIMULATOR:
        # The processor predicts the interpreter's branches better than its indirect jumps.
        flags.append("-fno-jump-tables")
    return flags + os.environ.get("SATCORE_CFLAGS", "").split()


def widen_temporaries(generated: list[Path]) -> None:
    """Fails the build if the patch no longer fits the C that Cython writes."""
    matched = False
    for path in generated:
        code, count = LONG_TEMPORARY.subn(rb"\1" + WIDENED + rb"\2", path.read_bytes())
        if narrow := NARROW_TEMPORARY.search(code):
            raise CompileError(f"{path}: setup.py has failed to widen `{narrow[0].decode()}`")
        if count:  # an untouched file is not compiled again
            path.write_bytes(code)
        matched |= WIDENED in code
    if not matched:
        raise CompileError("setup.py has found no `long` temporary to widen: has Cython changed?")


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
        for module in self.extensions:
            module.sources = generated[module.name].sources
            module.extra_compile_args = compiler_flags(self.compiler.compiler_type, module.name)
        widen_temporaries([Path(module.sources[0]) for module in self.extensions])
        # The largest go first, so that no processor is left waiting for one of them at the end.
        self.extensions.sort(key=lambda module: -os.path.getsize(module.sources[0]))
        super().build_extensions()


def extension(name: str, source: Path) -> Extension:
    folder = CORE / source.stem
    return Extension(
        name,
        [source.as_posix()],
        include_dirs=[CORE.as_posix()],
        depends=[header.as_posix() for header in [*CORE.glob("*.h"), *folder.glob("*.h")]],
        define_macros=MACROS,
        py_limited_api=STABLE_ABI,
    )


def extensions() -> list[Extension]:
    modules = [extension(f"satcore._core.{path.stem}", path) for path in sorted(CORE.glob("*.pyx"))]
    return [*modules, extension(SHARED_UTILITY, BUILD / "_cyutility.c")]


def description() -> str:
    """The README without its links to files of the checkout, which a package index lacks."""
    text = Path("README.md").read_text("utf-8")
    text = re.sub(r"^!\[.*\n\n.*\n\n", "", text, flags=re.MULTILINE)  # a plot and its caption
    return re.sub(r"\[([^]]*)\]\(((?!https:)[^)#]*)[^)]*\)", r"\1 (`\2`)", text)


setup(
    long_description=description(),
    long_description_content_type="text/markdown",
    ext_modules=extensions(),
    cmdclass={"build_ext": BuildExtensions},
    options={
        "build": {"build_base": str(BUILD)},
        "build_ext": {"parallel": JOBS},
        "bdist_wheel": {"py_limited_api": STABLE_ABI and "cp311"},
    },
)
