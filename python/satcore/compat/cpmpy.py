"""A back end for CPMpy, which has integers and global constraints."""

__all__ = ["register"]


def register() -> None:
    """Make `model.solve(solver="satcore")` work. It needs CPMpy 1.0 or later."""
    from satcore.compat._cpmpy_solver import add_to_lookup  # noqa: PLC0415

    add_to_lookup()
