from libc.stdint cimport int32_t, uint32_t, uint64_t

from satcore._core.search cimport import_learned, import_literal, return_to_root
from satcore._core.state cimport (
    BOX_WORDS, FALSE, HIDDEN, NO_SLOT, NONE, RING_WORDS, Exchange, Literal, Routine, Stack, acquire,
    magnitude, release
)

cdef enum:
    SWAP_TICKS = 200000  # a millisecond or two: shared clauses soon go stale


cdef int join_pool(Context context, Pool pool) except -1:
    """Before any member searches. The first to join is the leader."""
    cdef Exchange exchange = Exchange()
    exchange.outbox, exchange.inbox, exchange.removed_by_leader = Stack(), Stack(), Stack()
    exchange.enabled, exchange.pool, exchange.member, exchange.next_swap = True, pool, pool.members, 0
    pool.members += 1
    context.exchange, context.names.borrows_hidden = exchange, exchange.following()
    context.limits.race_over = &pool.race_over
    return 0


cdef int leave_pool(Context context) except -1:
    context.limits.race_over = NULL
    context.exchange, context.names.borrows_hidden = Exchange(), False
    return 0


cdef inline uint32_t* word_at(Pool pool, uint64_t position) noexcept nogil:
    return &pool.ring.items[position % RING_WORDS]


cdef int take_batches(Exchange exchange) except -1 nogil:
    """An engine that has fallen a whole ring behind misses what is in it."""
    cdef uint64_t position, start, written = exchange.pool.written
    cdef uint32_t sender
    if written - exchange.read > RING_WORDS:
        exchange.read = written
    while exchange.read < written:
        sender, start = word_at(exchange.pool, exchange.read)[0], exchange.read + 2
        exchange.read = start + word_at(exchange.pool, exchange.read + 1)[0]
        if sender != exchange.member and exchange.inbox.size < BOX_WORDS:
            for position in range(start, exchange.read):
                exchange.inbox.push(word_at(exchange.pool, position)[0])
    return 0


cdef void post_batch(Exchange exchange) noexcept nogil:
    cdef uint64_t start = exchange.pool.written
    cdef size_t index
    word_at(exchange.pool, start)[0] = exchange.member
    word_at(exchange.pool, start + 1)[0] = <uint32_t>exchange.outbox.size
    for index in range(exchange.outbox.size):
        word_at(exchange.pool, start + 2 + index)[0] = exchange.outbox.items[index]
    exchange.pool.written += 2 + exchange.outbox.size
    exchange.outbox.size = 0


cdef int post_removals(Context context, Pool pool) except -1 nogil:
    cdef uint64_t removals = context.counters.eliminated + context.counters.substituted
    cdef uint32_t slot
    cdef size_t record
    if removals != pool.removals:
        pool.removed.size = 0
        for record in range(context.removed.owners.size):
            slot = context.removed.owners.items[record]
            if slot != NONE:
                pool.removed.push(context.names.numbers.items[slot])
        pool.removals = removals
    return 0


cdef int take_removals(Context context, Pool pool) except -1 nogil:
    if context.exchange.removals != pool.removals:
        context.exchange.removals = pool.removals
        context.exchange.removed_by_leader.size = 0
        context.exchange.removed_by_leader.extend(pool.removed.data(), pool.removed.size)
        context.exchange.behind = pool.removed.size > 0
        context.schedule.next_simplify = 0
    return 0


cdef int post_disjuncts(Context context, Pool pool) except -1 nogil:
    cdef size_t index
    for index in range(0 if pool.disjuncts.size else context.query.disjuncts.size):
        if context.query.disjuncts.items[index] > FALSE:
            pool.disjuncts.push(<uint32_t>context.names.external(context.query.disjuncts.items[index]))
    return 0


cdef int take_disjuncts(Context context, Pool pool) except -1 nogil:
    """The first follower refutes them from the other end. The others search the whole formula."""
    cdef int32_t number
    cdef Literal place
    cdef size_t index
    if context.exchange.member != 1 or context.exchange.has_disjuncts or not pool.disjuncts.size:
        return 0
    context.exchange.has_disjuncts = True
    for index in range(pool.disjuncts.size):
        number = <int32_t>pool.disjuncts.items[pool.disjuncts.size - 1 - index]
        place = context.names.place_of(number) if magnitude(number) < HIDDEN else NONE
        if FALSE < place < NONE:
            context.query.disjuncts.push(place)
    return 0


cdef int swap_under_lock(Context context) except -1 nogil:
    take_batches(context.exchange)
    if context.exchange.outbox.size:
        post_batch(context.exchange)
    if context.exchange.following():
        take_disjuncts(context, context.exchange.pool)
        return take_removals(context, context.exchange.pool)
    post_disjuncts(context, context.exchange.pool)
    return post_removals(context, context.exchange.pool)


cdef int help_with_job(Context context, Pool pool) except -1 nogil:
    acquire(pool.lock)
    cdef void* job = pool.job
    pool.helping += job != NULL
    release(pool.lock)
    if not job:
        return 0
    try:
        return (<Routine>job).run(context)
    finally:
        acquire(pool.lock)
        pool.helping -= 1
        release(pool.lock)


cdef int swap_with_pool(Context context) except -1 nogil:
    context.exchange.next_swap = context.counters.ticks + 1 + <uint64_t>(SWAP_TICKS / context.limits.speedup)
    acquire(context.exchange.pool.lock)
    try:
        swap_under_lock(context)
    finally:
        release(context.exchange.pool.lock)
    return help_with_job(context, context.exchange.pool)


cdef int adopt_added_variables(Context context) except -1 nogil:
    """A follower needs no definition for a variable that the leader has added.

    Every model of the formula extends to it, so the clauses that name it exclude none.
    """
    cdef uint32_t number
    cdef size_t index
    for index in range(context.exchange.inbox.size):
        number = magnitude(<int32_t>context.exchange.inbox.items[index])
        if number >= HIDDEN:
            context.names.hidden.fill(number - HIDDEN + 1, 0)
            if context.names.slot_of(number) == NO_SLOT:
                import_literal(context, <int32_t>number)
    return 0


cdef int import_shared(Context context) except -1 nogil:
    """What another thread has learned follows from the given formula and the leader's additions.

    The leader's formula is just that, with some variables quantified away, so it implies each such
    clause over the variables that it still has.
    """
    cdef size_t index
    if return_to_root(context):
        if context.exchange.following():
            adopt_added_variables(context)
        context.exchange.enabled = False  # or its units would be sent back
        import_learned(context, context.exchange.inbox)
        context.exchange.enabled = True
    for index in range(context.exchange.inbox.size):
        context.counters.imported += not context.exchange.inbox.items[index]
    context.exchange.inbox.size = 0
    return 0
