import gzip
import io
import itertools
import pickle
import random
import subprocess

import pytest

from fuzzing.mutation import ROUNDS, mutated
from satcore.logic import BitVec, ParseError, Var, counterexample, read_aiger
from support.processes import SATCORE

HALF_ADDER = (
    b"aag 5 2 0 2 3\n2\n4\n10\n6\n6 4 2\n8 5 3\n10 9 7\ni0 a\ni1 b\no0 sum\no1 carry\nc\nhi\n"
)
a, b = Var("a"), Var("b")


def read(content, **keywords):
    return read_aiger(io.BytesIO(content), **keywords)


def random_circuit(rng):
    inputs, gates = rng.randint(0, 4), []
    for variable in range(inputs + 1, inputs + 1 + rng.choice((0, 5, 200))):
        gates.append((2 * variable, *sorted(rng.choices(range(2 * variable), k=2), reverse=True)))
    return inputs, gates, rng.choices(range(2 * (inputs + len(gates)) + 2), k=rng.randint(0, 4))


def written(rng, circuit, binary):
    inputs, gates, outputs = circuit
    counts = f"{inputs + len(gates)} {inputs} 0 {len(outputs)} {len(gates)}"
    if not binary:
        rows = [" ".join(map(str, gate)) for gate in rng.sample(gates, len(gates))]
        lines = [f"aag {counts}", *range(2, 2 * inputs + 2, 2), *outputs, *rows]
        return "".join(f"{line}\n" for line in lines).encode()
    content = bytearray("".join(f"{line}\n" for line in [f"aig {counts}", *outputs]).encode())
    for output, left, right in gates:
        for delta in (output - left, left - right):
            content += bytes([delta] if delta < 128 else [delta % 128 + 128, delta // 128])
    return bytes(content)


def simulated(circuit, inputs):
    values = [False, *inputs]
    for _, left, right in circuit[1]:
        values.append(values[left // 2] != left % 2 and values[right // 2] != right % 2)
    return [values[output // 2] != output % 2 for output in circuit[2]]


@pytest.mark.parametrize("binary", [False, True])
def test_random_circuits_compute_what_they_say_and_no_cut_file_passes(binary):
    rng = random.Random(1)
    for _ in range(60):
        circuit = random_circuit(rng)
        found = read(content := written(rng, circuit, binary))
        for inputs in itertools.product((False, True), repeat=circuit[0]):
            values = dict(zip(found.inputs, inputs, strict=True))
            assert [each.evaluate(values) for each in found.outputs] == simulated(circuit, inputs)
        for end in range(max(0, len(content) - 12), len(content) - 1):
            with pytest.raises(ParseError):
                read(content[:end])


@pytest.mark.parametrize(
    "content",
    [
        HALF_ADDER,
        gzip.compress(HALF_ADDER, mtime=0),
        HALF_ADDER.replace(b"\n", b" \r\n\r\n"),
        HALF_ADDER.replace(b" ", b"\t").replace(b"\n", b"\r"),
        HALF_ADDER.decode().encode("utf-16"),
        HALF_ADDER.decode().encode("utf-8-sig"),
        HALF_ADDER.replace(b"0 2 3\n", b"0 1 3 1\n").replace(b"o1", b"b0"),
    ],
)
def test_a_half_adder_as_it_may_be_saved(content):
    circuit = pickle.loads(pickle.dumps(read(content)))
    assert (circuit.inputs, circuit.output_names) == ((a, b), ("sum", "carry"))
    assert counterexample(BitVec.of(circuit.outputs), BitVec.of([a ^ b, a & b])) is None


def test_names_that_repeat_do_not_merge_inputs_and_inputs_can_be_given():
    assert read(HALF_ADDER.replace(b"i1 b", b"i1 a")).inputs == (Var("i0"), Var("i1"))
    assert counterexample(read(HALF_ADDER, inputs=[a, ~a]).outputs[0], a | ~a) is None
    with pytest.raises(ValueError, match="2 inputs, not 1"):
        read(HALF_ADDER, inputs=[a])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "expected an AIGER header"),
        (b"p cnf 1 1\n1 0\n", "expected an AIGER header"),
        (b"aag 1 0 1 0 0\n2 3\n", "1 latches"),
        (b"aag 1 1 0 0 0 0 1\n2\n2\n", "constraints"),
        (b"aig 999999999 999999999 0 0 0\n", r"2\^22 inputs"),
        (b"aig 1 1 0 999999999 0\n2\n", "cut short"),
        (b"aig 999999999 0 0 0 999999999\n", "cut short"),
        (b"aig 1 1 0 1 0\r\n2\r\n", "saved as text"),
        (b"aig 2 1 0 1 1\n4\n\x05\x00", "cannot come before"),
        (b"aag 3 1 0 1 2\n2\n4\n4 6 2\n6 4 2\n", "depends on itself"),
        (b"aag 2 1 0 1 0\n2\n4\n", "literal 4 is not defined"),
        (b"aag 2 2 0 0 0\n2\n2\n", "of its own"),
        (b"aag 2 1 0 0 1\n2\n2 1 1\n", "defined already"),
        (b"aag 1 1 0 1 0\n2\n4\n", "line 3: .* above 3"),
        (b"aag 20 1 0 1 0\n2\n2", "last number may be cut"),
        (b"aag 2 1 0 1 0\n2\n2\n4 2 2\n", "expected the name"),
    ],
)
def test_a_refusal_names_its_cause(content, message):
    with pytest.raises(ParseError, match=message):
        read(content)


def test_damaged_files_are_read_or_refused():
    rng, refused = random.Random(2), 0
    fragments = [b"0", b"9999999999", b"\n", b" ", b"\xff\xff\xff\xff\xff", b"i0 x\n", b"c", b"-1"]
    for _ in range(5 * ROUNDS):
        content = rng.choice((HALF_ADDER, written(rng, random_circuit(rng), rng.random() < 0.5)))
        try:
            circuit = read(mutated(rng, content, fragments))
        except ParseError:
            refused += 1
        else:
            assert all(set(map(Var, each.names())) <= {*circuit.inputs} for each in circuit.outputs)
    assert ROUNDS < refused < 5 * ROUNDS


AND_NOT = b"aag 3 2 0 2 1\n2\n4\n6\n2\n6 5 2\n"
SWAPPED = b"aag 3 2 0 2 1\n2\n4\n4\n6\n6 4 3\n"
NAMES, SWAPPED_NAMES = b"i0 a\ni1 b\no0 f\no1 g\n", b"i0 b\ni1 a\no0 g\no1 f\n"


@pytest.mark.parametrize(
    ("second", "status", "message"),
    [
        (SWAPPED + SWAPPED_NAMES, 0, "equivalent\n"),
        (AND_NOT, 0, "equivalent\n"),
        (SWAPPED, 10, "inputs matched by position"),
        (AND_NOT.replace(b"6\n2\n", b"6\n3\n") + NAMES, 10, "not equivalent: output g is"),
        (b"aag 1 1 0 0 0\n2\n", 1, "2 inputs, and the second 1"),
        (b"aag 1 0 1 0 0\n2 3\n", 1, "latches"),
        (b"a & b", 1, "only be compared with another"),
    ],
)
def test_equiv(tmp_path, second, status, message):
    (tmp_path / "one").write_bytes(AND_NOT + NAMES)
    (tmp_path / "two").write_bytes(second)
    command = [*SATCORE, "equiv", tmp_path / "one", tmp_path / "two"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status
    assert message in done.stdout + done.stderr
    assert ("\na = " in done.stdout and "\nb = " in done.stdout) == (status == 10)
