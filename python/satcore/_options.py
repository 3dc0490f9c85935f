"""`Options` as a dataclass. Solving does without it, since `dataclasses` is slow to import."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any

from satcore._option_list import DECLARED, Options, changed, checked_options

__all__ = ["Options", "changed_options", "parse_options"]

for _name, _option in DECLARED.items():
    setattr(Options, _name, field(default=_option.default, metadata=_option.facts))
dataclass(frozen=True, kw_only=True)(Options)


def parse_options(**keywords: Any) -> Options:
    return Options(**checked_options(keywords))


def changed_options(options: Options) -> dict[str, Any]:
    return changed(asdict(options))
