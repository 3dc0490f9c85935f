"""Says why something cannot be read."""

from satcore._base.wording import quote
from satcore._core.scan import MAX_VARIABLE, RowScanner
from satcore._formats.text import MAX_LINE, is_number

# The formats that can be read beside CNF, by the word after `p`.
DIALECTS = {
    "knf": "knf",
    "cnf+": "cnf+",
    "gcnf": "gcnf",
    "wcnf": "wcnf",
    "wcnf+": "wcnf",
    "inccnf": "icnf",
}

# Lines of related formats, by the letter before their numbers.
OTHER_LINES = {
    "h": "a MaxSAT file (WCNF), which needs the header 'p wcnf', or the suffix .wcnf and no header",
    "k": "a file with counts (KNF), which needs the header 'p knf'",
    "a": "a QBF file (QDIMACS), or one with queries, which need the header 'p inccnf'",
    "e": "a QBF file (QDIMACS)",
    "d": "a DRAT proof",
}


def explain_header(words: list[str], header: str) -> str:
    kind = "".join(words[1:2]).lower()
    if kind in DIALECTS and DIALECTS[kind] != DIALECTS.get(header.split()[1]):
        return f"the header 'p {kind}' must be the only one, and come before the first clause"
    return f"the header must be '{header}', not {quote(' '.join(words))}"


def explain_line(words: list[str]) -> str:
    """Why these words, the rest of a line, are not part of a clause."""
    if words[0] in OTHER_LINES and len(words) > 1 and all(map(is_number, words[1:])):
        return f"this is not DIMACS CNF but {OTHER_LINES[words[0]]}"
    if words[0] in ("<=", ">=") and len(words) == 2 and is_number(words[1]):
        return f"expected a literal, found {quote(words[0])}; a count needs the header 'p cnf+'"
    return explain_word(next((word for word in words if not is_number(word)), words[0]))


def explain_stop(scanner: RowScanner, word: str, title: str) -> str:
    """Why the scanner of a format with weights or bounds has stopped at this word."""
    if scanner.unclean:
        return f"strict {title} does not allow {quote(word)} here"
    if scanner.too_heavy:
        if scanner.expected == "a bound":
            return f"the bound {quote(word)} is past the limit of 2^62"
        return "the weights add up to more than the limit of 2^62, whatever their signs"
    if scanner.expected == "a literal" or "\0" in word:
        return explain_word(word)
    fractional = "." in word and is_number(word.rstrip(";").partition("*")[0].replace(".", "", 1))
    hint = "; scale weights and bounds to whole numbers" if fractional else ""
    return f"expected {scanner.expected}, found {quote(word)}{hint}"


def explain_word(word: str) -> str:
    if "\0" in word:
        return "found binary data, not DIMACS text; if this is an archive, unpack it first"
    if not is_number(word):
        hint = "; separate literals with blanks" if "," in word or ";" in word else ""
        return f"expected a literal, found {quote(word)}{hint}"
    if not word.strip("-0"):
        return f"{quote(word)} is not a literal: variables count from 1, and 0 ends a clause"
    return f"the literal {quote(word)} is past the limit of {MAX_VARIABLE} variables"


def explain_long_line(start: bytes) -> str:
    if b"\0" in start:
        return explain_word("\0")
    return f"a word, comment or line is longer than the limit of {MAX_LINE >> 20} MiB"
