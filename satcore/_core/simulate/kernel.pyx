cdef extern from "simulate/kernels.h" nogil:
    ctypedef struct satcore_instruction:
        pass

    ctypedef struct Kernel "satcore_kernel":
        const char* name
        const satcore_instruction* (*run)(const satcore_instruction*, char*, uint64_t) noexcept nogil

    int list_kernels "satcore_list_kernels"(Kernel* kernels)
    const uint8_t* GATE_TABLES "satcore_gate_tables"
    const int GATE_KINDS "SATCORE_GATE_KINDS"

cdef Kernel kernels[4]
cdef int kernel_count = list_kernels(kernels)
cdef Kernel chosen_kernel = kernels[kernel_count - 1]


cdef const Instruction* run_kernel(
    const Instruction* first, uint64_t* slots, uint64_t counter
) noexcept nogil:
    """Returns the END, or the check that has left no pattern alive."""
    return <const Instruction*>chosen_kernel.run(<const satcore_instruction*>first, <char*>slots, counter)


cdef int gate_tables(const uint8_t** tables) noexcept nogil:
    """Of the gates that there are instructions for, the cheaper first. Returns how many."""
    tables[0] = GATE_TABLES
    return GATE_KINDS


def kernel_names():
    """Of the kernels that this machine can run, the widest last."""
    return [kernels[index].name.decode() for index in range(kernel_count)]


def choose_kernel(str name):
    """For comparing the kernels. No solver may be running."""
    global chosen_kernel
    chosen_kernel = kernels[<int>kernel_names().index(name)]
