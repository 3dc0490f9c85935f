"""Other notations for formulas."""

import random

import pytest

from satcore.logic import (
    FALSE,
    TRUE,
    And,
    AtMost,
    Iff,
    Implies,
    Ite,
    Or,
    ParseError,
    Var,
    Xor,
    parse,
)

a, b, c = map(Var, "abc")
# From the loosest to the tightest.
BINARY = [
    (Iff, "<-> iff IFF <=> <--> <==> ↔ ⇔ ⟷ ⟺ ≡"),
    (Implies, "-> implies Implies => --> ==> → ⇒ ⟶ ⟹ ⊃"),
    (Or, "| or OR || \\/ \N{LOGICAL OR}"),
    (Xor, "^ xor XOR ⊕ ⊻"),
    (And, "& and AND && /\\ ∧"),
]


def random_text(rng, names, depth):
    """A text with few brackets, its formula, and how tightly it binds."""

    def spell(choices):
        word = rng.choice(choices.split())
        return f" {word} " if word.isalpha() else rng.choice([word, f" {word} "])

    def part(level):
        text, formula, tightness = random_text(rng, names, depth - 1)
        return (text if tightness >= level and rng.random() < 0.9 else f"({text})"), formula

    level = rng.randrange(len(BINARY) + 2) if depth else len(BINARY) + 1
    if level > len(BINARY):
        return (name := rng.choice(names)), Var(name), level
    if level == len(BINARY):
        text, formula = part(level)
        return spell("! not Not ~ ¬") + text, ~formula, level
    build, choices = BINARY[level]
    left, right = part(level + (build is Implies)), part(level + (build is not Implies))
    return left[0] + spell(choices) + right[0], build(left[1], right[1]), level


def test_random_text_means_what_it_was_made_from():
    rng, names = random.Random(0), ["a", "nota", "or_", "android", "not[1]", "ite", "AtMost"]
    for _ in range(800):
        text, formula, _ = random_text(rng, names, rng.randint(1, 4))
        assert parse(text) == formula == parse(str(formula)), text


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("not(a)and(b)", ~a & b),
        ("\N{DOWN TACK} or ⊥", TRUE | FALSE),
        ("a AND TRUE or 0", a & TRUE | FALSE),
        ('"and" and not "not"', Var("and") & ~Var("not")),
        ("a | TRUE & FALSE", a | TRUE & FALSE),
        ('ite & atmost & "a and b"', Var("ite") & Var("atmost") & Var("a and b")),
        ("t := a and b; not t", ~(a & b)),
        ("And(a, Or(b, c), Not(a))", And(a, b | c, ~a)),
        ("not xor(a, b, c) or (a)", ~Xor(a, b, c) | a),
        ("Implies(a, Iff(b, c))", a >> Iff(b, c)),
        ("AtMost(1, a, ITE(a, b, c))", AtMost(1, a, Ite(a, b, c))),
    ],
)
def test_words_are_operators_and_constants(text, formula):
    assert parse(text) == formula


@pytest.mark.parametrize("word", ["not", "And", "OR", "xor", "implies", "iff", "TRUE", "False"])
def test_a_variable_that_is_named_like_a_word_needs_quotes(word):
    assert str(Var(word) & a) == f'"{word}" & a'
    assert parse(f'"{word}" & a') == Var(word) & a
    with pytest.raises(ParseError, match=f'write "{word}" for a variable'):
        parse(f"{word} := a; a")
