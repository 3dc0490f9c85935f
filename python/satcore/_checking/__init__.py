"""Checking an answer, whoever gave it: a model, or a proof that there is none."""
