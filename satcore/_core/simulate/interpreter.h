/* The body of a kernel. kernels.h includes it once for each kind of vector, with these macros set. */
#ifndef TERNARY
#define TERNARY(table, expression) (expression)
#endif

#define SLOT(operand) ((Vector *)(slots + step.operand))
#define EACH_VECTOR SATCORE_UNROLL for (index = 0; index < SATCORE_SLOT_BYTES / sizeof(Vector); index++)
#define BINARY_CASE(table, expression) \
    case table: \
        EACH_VECTOR { \
            Vector a = SLOT(a)[index], b = SLOT(b)[index]; \
            SLOT(output)[index] = expression; \
        } \
        break;
#define TERNARY_CASE(table, expression) \
    case table: \
        EACH_VECTOR { \
            Vector a = SLOT(a)[index], b = SLOT(b)[index], c = SLOT(c)[index]; \
            SLOT(output)[index] = TERNARY(table, expression); \
        } \
        break;
#define CHECK_CASE(code, operation) \
    case code: \
        any = SPREAD(0); \
        EACH_VECTOR { \
            Vector alive = operation(SLOT(a)[index], SLOT(b)[index]); \
            SLOT(output)[index] = alive; \
            any = OR(any, alive); \
        } \
        if (IS_ZERO(any)) return next; \
        break;

static TARGET const satcore_instruction *KERNEL(const satcore_instruction *next, char *slots, uint64_t counter) {
    size_t index;
    Vector any;
    for (;; next++) {
        const satcore_instruction step = *next;
        switch (step.code) {
            SATCORE_BINARY_GATES(BINARY_CASE)
            SATCORE_TERNARY_GATES(TERNARY_CASE)
            CHECK_CASE(SATCORE_REQUIRE, AND)
            CHECK_CASE(SATCORE_FORBID, ANDN)
        case SATCORE_INPUT:
            EACH_VECTOR SLOT(output)[index] = SPREAD(0 - (counter >> step.a & 1));
            break;
        default:
            return next;
        }
    }
}

#undef KERNEL
#undef TARGET
#undef Vector
#undef AND
#undef ANDN
#undef OR
#undef XOR
#undef SPREAD
#undef IS_ZERO
#undef TERNARY
#undef SLOT
#undef EACH_VECTOR
#undef BINARY_CASE
#undef TERNARY_CASE
#undef CHECK_CASE
