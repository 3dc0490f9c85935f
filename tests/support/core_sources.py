"""Reads the Cython sources of the core, and finds where they break its rules.

The files of a folder are included into one module, so the compiler sees one namespace there. It
cannot tell whether a file names what it depends on, which these checks can.
"""

import re

TEXT = re.compile(r'""".*?"""|#[^\n]*|"(?:\\.|[^"\\\n])*"', re.DOTALL)
IMPORT = re.compile(r"^from ([\w.]+) c?import (\([^)]*\)|.*)", re.MULTILINE)
USES = re.compile(r"^# Uses from this folder: (.*(?:\n#   .*)*)", re.MULTILINE)
METHOD = re.compile(r"^ +(?:cp?def|def) [^=(\n]*\w\((?=\s*self\b)", re.MULTILINE)
ENUM_BODY = re.compile(r"^cdef enum.*\n((?: +.*\n)+)", re.MULTILINE)
DEFINITION = re.compile(
    r"""^(?:cdef|ctypedef)\ (?:class|struct|enum|fused)\ (\w+)
      | ^ctypedef\ .*?\(\*(\w+)\)  # a pointer to a function
      | ^(?:cdef|ctypedef|def)\ (?:\(.*?\))?[^(=:\n]*?(\w+)(?:\[\w+\])*\ *(?:[(=]|$)
      | ^(?:cdef\ )(?:inline\ )?\w+\[::1\]\ (\w+)\(  # a function that returns a view
    """,
    re.MULTILINE | re.VERBOSE,
)
CORE_PACKAGE = "satcore._core."


class Source:
    def __init__(self, path):
        self.path = path
        self.text = path.read_text("utf-8")
        code = TEXT.sub("", self.text)
        self.imports = {
            name: module
            for module, names in IMPORT.findall(code)
            for name in re.findall(r"\w+", re.sub(r"\w+ as ", "", names))
        }
        code = IMPORT.sub("", code)
        self.defined = {"".join(groups) for groups in DEFINITION.findall(code)}
        for body in ENUM_BODY.findall(code):
            self.defined.update(re.findall(r"^ +(\w+)", body, re.MULTILINE))
        # Calls, types and constants. Any other name in lower case may be a local variable.
        self.used = set(re.findall(r"(?<![.\w])(?:[A-Z]\w*|\w+(?=\())", METHOD.sub("", code)))
        listed = USES.search(self.text)
        self.listed = set(re.findall(r"\w+", listed[1])) if listed else set()


class Module:
    """A .pyx file at the top of the core, with its header and the files of its folder."""

    def __init__(self, core, name):
        self.name = name
        self.roots = [Source(path) for path in sorted(core.glob(f"{name}.p[xy][dx]"))]
        self.parts = [Source(path) for path in sorted(core.glob(f"{name}/*.p[xy][dx]"))]
        self.sources = self.roots + self.parts

    def dependencies(self):
        """The other modules of satcore that it names."""
        return {
            module.removeprefix(CORE_PACKAGE)
            for source in self.sources
            for module in re.findall(r"^\s*(?:from|c?import) (satcore[\w.]*)", source.text, re.M)
        }

    def siblings_used_by(self, source):
        return {
            other.path.stem
            for other in self.parts
            if other.path.stem != source.path.stem and other.defined & source.used
        }

    def faults(self):
        found = []
        imported = {name for source in self.sources for name in source.imports}
        for source in self.parts:
            where = f"{self.name}/{source.path.name}"
            pair = [each for each in self.parts if each.path.stem == source.path.stem]
            roots = [root for root in self.roots if root.path.suffix == source.path.suffix]
            if not any(f'include "{where}"' in root.text for root in roots):
                found.append(f"{where} is not included in {self.name}{source.path.suffix}")
            if not any(each.text.startswith('"""') for each in pair):
                found.append(f"{where} does not open with a docstring, nor does its header")
            for name in sorted(source.used & imported):
                if not any(name in each.imports for each in pair):
                    found.append(f"{where} uses {name}, which only another file imports")
            if source.listed != (siblings := self.siblings_used_by(source)):
                line = f"# Uses from this folder: {', '.join(sorted(siblings))}"
                found.append(
                    f"{where} needs the line `{line}`" if siblings else f"{where} uses none"
                )
            for other in self.parts:
                if other.path.stem < source.path.stem:
                    for name in sorted(source.defined & other.defined):
                        found.append(f"{where} defines {name}, and so does {other.path.name}")
        for source in self.sources:
            if re.search(r"^ +(?:from \S+ )?c?import ", TEXT.sub("", source.text), re.MULTILINE):
                found.append(f"{source.path.name} imports inside a block")
        return found
