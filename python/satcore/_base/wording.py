"""Small pieces of messages."""

LONGEST_QUOTE = 40


def one_line(text: str) -> str:
    """The user's text, with escapes for whatever a terminal would obey."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def quote(text: str) -> str:
    """The user's text, short and safe to print."""
    return repr(text if len(text) <= LONGEST_QUOTE else text[:LONGEST_QUOTE] + "...")
