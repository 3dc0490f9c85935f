/* The kernels of exhaustive simulation: one interpreter, compiled for each set of vector instructions.
   A slot holds a signal's value in 4,096 patterns, whatever the vectors' width, so all give the same results. */
#ifndef SATCORE_KERNELS_H
#define SATCORE_KERNELS_H

#include <stddef.h>
#include <stdint.h>

#define SATCORE_SLOT_BYTES 512

/* Each operand is a slot's offset in bytes. The code of a gate is its truth table, for a = 0xF0,
   b = 0xCC and c = 0xAA. */
typedef struct { uint32_t code, output, a, b, c; } satcore_instruction;

enum {
    SATCORE_INPUT = 256, /* all patterns get bit `a` of the counter */
    SATCORE_REQUIRE,     /* b AND a; the run ends if that is false in all patterns */
    SATCORE_FORBID,      /* likewise for b AND NOT a */
    SATCORE_END
};

/* With any of its operands negated, each of these is another of them, or the negation of one.
   So no instruction is spent on a negation. ANDN negates its first operand. */
#define SATCORE_BINARY_GATES(X) \
    X(0xC0, AND(a, b)) \
    X(0x0C, ANDN(a, b)) \
    X(0xFC, OR(a, b)) \
    X(0x3C, XOR(a, b))
#define SATCORE_TERNARY_GATES(X) \
    X(0x80, AND(AND(a, b), c)) \
    X(0x08, ANDN(a, AND(b, c))) \
    X(0x02, ANDN(OR(a, b), c)) \
    X(0xFE, OR(OR(a, b), c)) \
    X(0xEA, OR(AND(a, b), c)) \
    X(0xAE, OR(ANDN(a, b), c)) \
    X(0x54, ANDN(c, OR(a, b))) \
    X(0x2A, ANDN(AND(a, b), c)) \
    X(0xA2, ANDN(ANDN(a, b), c)) \
    X(0xA8, AND(OR(a, b), c)) \
    X(0x28, AND(XOR(a, b), c)) \
    X(0x82, ANDN(XOR(a, b), c)) \
    X(0x14, ANDN(c, XOR(a, b))) \
    X(0xBE, OR(XOR(a, b), c)) \
    X(0x6A, XOR(AND(a, b), c)) \
    X(0xA6, XOR(ANDN(a, b), c)) \
    X(0x56, XOR(OR(a, b), c)) \
    X(0x96, XOR(XOR(a, b), c)) \
    X(0xE4, XOR(AND(XOR(a, b), c), b)) \
    X(0x4E, XOR(ANDN(XOR(a, b), c), b)) \
    X(0xE8, OR(AND(a, b), AND(OR(a, b), c))) \
    X(0x8E, OR(AND(b, c), ANDN(a, OR(b, c))))

#define SATCORE_TABLE(table, expression) table,
static const uint8_t satcore_gate_tables[] = {
    SATCORE_BINARY_GATES(SATCORE_TABLE) SATCORE_TERNARY_GATES(SATCORE_TABLE)
};
#define SATCORE_GATE_KINDS ((int)sizeof satcore_gate_tables)

#if defined(__GNUC__) || defined(__clang__)
#define SATCORE_TARGET(name) __attribute__((target(name)))
#define SATCORE_UNROLL _Pragma("GCC unroll 16")
#else
#define SATCORE_TARGET(name)
#define SATCORE_UNROLL
#endif

#define KERNEL satcore_run_portable
#define TARGET
#define Vector uint64_t
#define AND(x, y) ((x) & (y))
#define ANDN(x, y) (~(x) & (y))
#define OR(x, y) ((x) | (y))
#define XOR(x, y) ((x) ^ (y))
#define SPREAD(word) (word)
#define IS_ZERO(x) (!(x))
#include "interpreter.h"

#if defined(__x86_64__) || defined(_M_X64) && !defined(_M_ARM64EC)
#define SATCORE_X86
#include <immintrin.h>

#define KERNEL satcore_run_sse2
#define TARGET
#define Vector __m128i
#define AND _mm_and_si128
#define ANDN _mm_andnot_si128
#define OR _mm_or_si128
#define XOR _mm_xor_si128
#define SPREAD(word) _mm_set1_epi64x((long long)(word))
#define IS_ZERO(x) (_mm_movemask_epi8(_mm_cmpeq_epi8(x, _mm_setzero_si128())) == 0xFFFF)
#include "interpreter.h"

#define KERNEL satcore_run_avx2
#define TARGET SATCORE_TARGET("avx2")
#define Vector __m256i
#define AND _mm256_and_si256
#define ANDN _mm256_andnot_si256
#define OR _mm256_or_si256
#define XOR _mm256_xor_si256
#define SPREAD(word) _mm256_set1_epi64x((long long)(word))
#define IS_ZERO(x) _mm256_testz_si256(x, x)
#include "interpreter.h"

#define KERNEL satcore_run_avx512
#define TARGET SATCORE_TARGET("avx512f")
#define Vector __m512i
#define AND _mm512_and_si512
#define ANDN _mm512_andnot_si512
#define OR _mm512_or_si512
#define XOR _mm512_xor_si512
#define SPREAD(word) _mm512_set1_epi64((long long)(word))
#define IS_ZERO(x) (!_mm512_test_epi64_mask(x, x))
#define TERNARY(table, expression) _mm512_ternarylogic_epi64(a, b, c, table)
#include "interpreter.h"

#ifdef _MSC_VER
#include <intrin.h>
#define satcore_cpuid(leaf, words) __cpuidex((int *)(words), leaf, 0)
static SATCORE_TARGET("xsave") uint64_t satcore_saved_registers(void) { return _xgetbv(0); }
#else
#include <cpuid.h>
#define satcore_cpuid(leaf, words) __cpuid_count(leaf, 0, (words)[0], (words)[1], (words)[2], (words)[3])
static uint64_t satcore_saved_registers(void) {
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
}
#endif

/* The processor must have the feature (leaf 7, EBX), and the system must save its registers (XCR0). */
static int satcore_supports(int feature, uint64_t registers) {
    uint32_t words[4];
    satcore_cpuid(0, words);
    if (words[0] < 7) return 0;
    satcore_cpuid(1, words);
    if (!(words[2] >> 27 & 1) || (satcore_saved_registers() & registers) != registers) return 0;
    satcore_cpuid(7, words);
    return words[1] >> feature & 1;
}

#elif defined(__aarch64__) || defined(_M_ARM64)
#define SATCORE_NEON
#include <arm_neon.h>

#define KERNEL satcore_run_neon
#define TARGET
#define Vector uint32x4_t
#define AND vandq_u32
#define ANDN(x, y) vbicq_u32(y, x)
#define OR vorrq_u32
#define XOR veorq_u32
#define SPREAD(word) vdupq_n_u32((uint32_t)(word))
#define IS_ZERO(x) (!vmaxvq_u32(x))
#include "interpreter.h"
#endif

/* Runs instructions on slots that are aligned to 64 bytes, and returns the one that ended the run. */
typedef const satcore_instruction *(*satcore_run)(const satcore_instruction *, char *, uint64_t);
typedef struct { const char *name; satcore_run run; } satcore_kernel;

/* Lists those that this machine can run, at most four, the widest last. Returns how many. */
static int satcore_list_kernels(satcore_kernel *kernels) {
    int count = 0;
#define SATCORE_OFFER(kind) (kernels[count].name = #kind, kernels[count++].run = satcore_run_##kind)
    SATCORE_OFFER(portable);
#if defined(SATCORE_X86)
    SATCORE_OFFER(sse2);
    if (satcore_supports(5, 0x06)) SATCORE_OFFER(avx2);
    if (satcore_supports(16, 0xE6)) SATCORE_OFFER(avx512);
#elif defined(SATCORE_NEON)
    SATCORE_OFFER(neon);
#endif
    return count;
}

#endif
