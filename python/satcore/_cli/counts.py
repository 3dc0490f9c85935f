"""Writes out a number of models, which can have more digits than `str` accepts."""

import decimal

# The count has about 300,000 digits then. A billion variables would take minutes to write out.
MOST_WRITTEN_DOUBLINGS = 10**6
MOST_STR_BITS = 2000  # Python's limit on the digits of `str` can be set as low as 640


def count_text(found: int, doublings: int, limit: int | None) -> str:
    """`found * 2**doublings`, or the limit if that is less. It is exact in every form."""
    if limit is not None and found > limit >> doublings:
        return str(limit)
    if not found or found.bit_length() + doublings <= MOST_STR_BITS:
        return str(found << doublings)
    if doublings > MOST_WRITTEN_DOUBLINGS:
        return f"{found} * 2^{doublings}"
    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)
    return str(exact.multiply(found, exact.power(2, doublings)))
