"""The exceptions of `satcore.planning`."""

from __future__ import annotations

from satcore import SatcoreError


class PddlError(SatcoreError, ValueError):
    """The text is not PDDL, or uses a feature that is not supported."""
