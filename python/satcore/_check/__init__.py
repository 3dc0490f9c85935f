"""The compiled checker of proofs and models. It shares no reasoning code with the solver."""
