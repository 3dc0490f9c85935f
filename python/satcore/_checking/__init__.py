"""Checking an answer, whoever gave it: a model, or a proof that there is none."""

from satcore._checking.models import check_model
from satcore._checking.proofs import check_proof
from satcore._checking.verdict import Verdict

__all__ = ["Verdict", "check_model", "check_proof"]
