"""Checks Python's integers, lists and arrays, and packs them as zero-terminated 32-bit literals."""

from cpython.buffer cimport PyBUF_RECORDS_RO, PyBuffer_Release, PyObject_CheckBuffer, PyObject_GetBuffer
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from cpython.long cimport PyLong_AsLongLongAndOverflow, PyLong_CheckExact
from cpython.mapping cimport PyMapping_Check
from cpython.number cimport PyIndex_Check, PyNumber_Index
from libc.stdint cimport INT64_MAX, int8_t, int16_t, int32_t, int64_t, uint8_t, uint16_t, uint64_t
from libc.string cimport memcpy, strchr

from satcore._core.portable cimport unlikely
from satcore._core.state cimport LARGEST_NUMBER

from collections.abc import Mapping

cdef enum:
    LANES = 4
    SIGNAL_MASK = 0xFFFF  # Ctrl-C is looked for once in this many clauses


cdef struct Layout:  # of the integers in a buffer
    Py_ssize_t width
    bint is_signed
    bint swapped


cdef int refuse(value) except -1:
    if value == 0:
        raise ValueError("0 is not a literal: variables start at 1, and no 0 ends a clause here")
    shown = value if value.bit_length() < 200 else f"of {value.bit_length()} bits"
    raise ValueError(f"literal {shown} is out of range: variables go up to {LARGEST_NUMBER}")


cdef str described(value):
    """Its type, for an error."""
    kind = value.__class__
    if str(kind.__module__).startswith("satcore.logic"):
        return f"{kind.__name__}; formulas go to satcore.logic, which has its own solve() and Solver"
    return kind.__name__


cdef inline int pack_literal(Stack words, literal, Packed* packed) except -1:
    cdef int overflow = 0
    if unlikely(not PyLong_CheckExact(literal)):
        if type(literal) is bool or not PyIndex_Check(literal):
            raise TypeError(f"a literal must be an integer, not {described(literal)}")
        literal = PyNumber_Index(literal)
    cdef int64_t value = PyLong_AsLongLongAndOverflow(literal, &overflow)
    if unlikely(overflow or not value or value > LARGEST_NUMBER or value < -<int64_t>LARGEST_NUMBER):
        refuse(literal)
    packed.largest = max(packed.largest, <uint32_t>(-value if value < 0 else value))
    return words.push(<uint32_t>value)


cdef iterate(items, str expected):
    """Text and bytes can be iterated too, but never mean literals."""
    if PyMapping_Check(items) and isinstance(items, Mapping):
        raise TypeError(
            f"expected {expected}, not a mapping, which could stand for its keys or for an "
            "assignment: pass list(mapping), or [v if true else -v for v, true in mapping.items()]"
        )
    if not isinstance(items, (str, bytes, bytearray)):
        try:
            return iter(items)
        except TypeError:
            pass
    raise TypeError(f"expected {expected}, not {described(items)}")


cdef int pack_literals(Stack words, literals, Packed* packed) except -1:
    """Appends them with no zero."""
    if type(literals) is list:
        for literal in <list>literals:
            pack_literal(words, literal, packed)
    elif type(literals) is tuple:
        for literal in <tuple>literals:
            pack_literal(words, literal, packed)
    else:
        for literal in iterate(literals, "an iterable of integers"):
            pack_literal(words, literal, packed)
    return 0


cdef int read_layout(Py_buffer* view, Layout* layout) except -1:
    """Returns false for an array of Python objects, which has to be iterated."""
    cdef const char* code = view.format
    cdef uint16_t probe = 1
    cdef bint little_endian = (<uint8_t*>&probe)[0]
    layout.swapped = code[0] in b">!" if little_endian else code[0] == b"<"
    if code[0] in b"@=<>!":
        code += 1
    if code[0] == b"O":
        return False
    if not code[0] or code[1] or not strchr("bBhHiIlLqQnN", code[0]):
        kind = "booleans" if code[0] == b"?" else "floats" if code[0] in b"efdg" else "other items"
        raise TypeError(f"an array of clauses must hold integers, not {kind}")
    if view.ndim not in (1, 2):
        raise ValueError(f"an array of clauses must have 1 or 2 dimensions, not {view.ndim}")
    layout.width = view.itemsize
    layout.is_signed = code[0] >= c'a'
    return True


cdef inline int64_t read_integer(const char* item, Layout* layout) noexcept nogil:
    cdef int64_t aligned = 0
    cdef char* raw = <char*>&aligned
    cdef int32_t word
    cdef int64_t value
    cdef Py_ssize_t index, width = layout.width
    if layout.is_signed and not layout.swapped:
        if width == 4:
            memcpy(&word, item, 4)
            return word
        if width == 8:
            memcpy(&value, item, 8)
            return value
    for index in range(width):
        raw[index] = item[width - 1 - index if layout.swapped else index]
    if width == 1:
        return <int8_t>raw[0] if layout.is_signed else <int64_t><uint8_t>raw[0]
    if width == 2:
        return (<int16_t*>raw)[0] if layout.is_signed else <int64_t>(<uint16_t*>raw)[0]
    if width == 4:
        return (<int32_t*>raw)[0] if layout.is_signed else <int64_t>(<uint32_t*>raw)[0]

    return INT64_MAX if aligned < 0 and not layout.is_signed else aligned


cdef Py_ssize_t pack_in_bulk(uint32_t* out, const char* items, Py_ssize_t count, Packed* packed) noexcept:
    """For native 32-bit integers, in a form that compilers turn into vector instructions.

    Returns how many it has taken, which is none if one is out of range.
    """
    cdef int32_t highest[<int>LANES]
    cdef int32_t lowest[<int>LANES]
    cdef uint32_t zeros[<int>LANES]
    cdef const int32_t* words = <int32_t*>out
    cdef Py_ssize_t lane, group, groups = min(count // LANES, <Py_ssize_t>LARGEST_NUMBER)
    cdef Packed total = packed[0]
    memcpy(out, items, groups * LANES * sizeof(int32_t))
    for lane in range(LANES):
        highest[lane] = lowest[lane] = zeros[lane] = 0
    for group in range(groups):
        for lane in range(LANES):
            highest[lane] = max(highest[lane], words[group * LANES + lane])
            lowest[lane] = min(lowest[lane], words[group * LANES + lane])
            zeros[lane] += words[group * LANES + lane] == 0
    for lane in range(LANES):
        total.largest = max(total.largest, <uint32_t>highest[lane], 0U - <uint32_t>lowest[lane])
        total.clauses += zeros[lane]
    if total.largest > LARGEST_NUMBER:
        return 0
    packed[0] = total
    return groups * LANES


cdef int pack_row(
    Stack words, const char* item, Py_ssize_t count, Py_ssize_t stride, Layout* layout, Packed* packed
) except -1:
    """Appends integers, zeros included, and counts the zeros as clauses."""
    cdef Py_ssize_t index, zeros = 0, done = 0
    cdef int64_t value
    words.reserve(count + 1)
    cdef uint32_t* out = words.data() + words.size
    if count > 8 * LANES and stride == layout.width == 4 and layout.is_signed and not layout.swapped:
        done = pack_in_bulk(out, item, count, packed)
    cdef uint64_t magnitude, largest = packed.largest
    for index in range(done, count):
        value = read_integer(item + index * stride, layout)
        magnitude = 0 - <uint64_t>value if value < 0 else <uint64_t>value
        if unlikely(magnitude > LARGEST_NUMBER):
            refuse(value)
        largest = max(largest, magnitude)
        zeros += not value
        out[index] = <uint32_t>value
    words.size += count
    packed.clauses += zeros
    packed.largest = <uint32_t>largest
    return 0


cdef int pack_array(Stack words, Py_buffer* view, Layout* layout, Packed* packed) except -1:
    cdef const char* data = <const char*>view.buf
    cdef Py_ssize_t row, stride = view.strides[view.ndim - 1] if view.strides else view.itemsize
    cdef size_t start = words.size, clauses
    if view.ndim == 1:
        pack_row(words, data, view.shape[0], stride, layout, packed)
        if words.size > start and words.last():
            raise ValueError("a flat array of clauses must end in 0")
        return 0
    cdef Py_ssize_t row_stride = view.strides[0] if view.strides else stride * view.shape[1]
    for row in range(view.shape[0]):
        start, clauses = words.size, packed.clauses
        pack_row(words, data + row * row_stride, view.shape[1], stride, layout, packed)
        while words.size > start and not words.last():
            words.size -= 1
            packed.clauses -= 1
        if packed.clauses != clauses:
            raise ValueError(f"row {row} has a 0 before a literal: zeros may only pad its end")
        words.push(0)
        packed.clauses += 1
    return 0


cdef int pack_buffer(Stack words, clauses, Packed* packed) except -1:
    cdef Py_buffer view
    cdef Layout layout
    if not PyObject_CheckBuffer(clauses) or isinstance(clauses, (bytes, bytearray)):
        return False
    PyObject_GetBuffer(clauses, &view, PyBUF_RECORDS_RO)
    try:
        if not read_layout(&view, &layout):
            return False
        pack_array(words, &view, &layout, packed)
        return True
    finally:
        PyBuffer_Release(&view)


cdef int pack_clauses(Stack words, clauses, Packed* packed) except -1:
    """Appends each with its zero. An error names the clause by its index."""
    if type(clauses) is not list:
        if pack_buffer(words, clauses, packed):
            return 0
        clauses = iterate(clauses, "an iterable of clauses")
    for clause in clauses:
        try:
            pack_literals(words, clause, packed)
        except (TypeError, ValueError) as error:
            if type(error) in (TypeError, ValueError):
                error.args = (f"clause {packed.clauses}: {error}",)
            raise
        words.push(0)
        packed.clauses += 1
        if not packed.clauses & SIGNAL_MASK:
            PyErr_CheckSignals()
    return 0


cdef bytes bytes_of(Stack words):
    return PyBytes_FromStringAndSize(<char*>words.data(), words.size * sizeof(uint32_t))


cdef list list_of(Stack words):
    cdef size_t index
    return [<int32_t>words.items[index] for index in range(words.size)]


def pack(clauses):
    """The clauses as bytes of native int32, with their number and their largest variable."""
    cdef Stack words = Stack()
    cdef Packed packed = Packed(0, 0)
    pack_clauses(words, clauses, &packed)
    return bytes_of(words), packed.clauses, packed.largest


def checked_literals(literals):
    """The literals as a list of plain integers."""
    cdef Stack words = Stack()
    cdef Packed packed = Packed(0, 0)
    pack_literals(words, literals, &packed)
    return list_of(words)


def signed_literals(bytes truths not None, Py_ssize_t first):
    """Bytes of native int32: for each byte, its variable counted from `first`, negated if it is 0."""
    cdef const char* truth = truths
    cdef Stack words = Stack()
    cdef Py_ssize_t index
    words.fill(len(truths), 0)
    for index in range(len(truths)):
        words.items[index] = <uint32_t>(first + index if truth[index] else -first - index)
    return bytes_of(words)


def literal_list(bytes truths not None):
    """The same from variable 1, as a list. Enumeration makes one for each model."""
    cdef const char* truth = truths
    cdef Py_ssize_t variable
    return [variable if truth[variable - 1] else -variable for variable in range(1, len(truths) + 1)]
