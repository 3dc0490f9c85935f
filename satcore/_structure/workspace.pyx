from satcore._search.load cimport load_pending
from satcore._search.propagate cimport propagate_root
from satcore._state.names cimport NO_SLOT


cdef Context open_workspace(Context context, Stack clauses):
    """It is propagated or refuted, unless the limits, which it shares, have stopped it."""
    cdef Context workspace = Context()
    workspace.limits = context.limits
    workspace.counters.ticks = context.counters.ticks
    workspace.names.largest = context.names.largest
    with nogil:
        workspace.names.hidden.fill(context.names.hidden.size, NO_SLOT)
        workspace.intake.pending.extend(clauses.data(), clauses.size)
        if load_pending(workspace):
            propagate_root(workspace)
    return workspace


cdef int write_clause(Context workspace, Stack out, Literal* literals, uint32_t size) except -1 nogil:
    cdef uint32_t index
    for index in range(size):
        out.push(<uint32_t>workspace.names.external(literals[index]))
    return out.push(0)
