/* For sanitize.sh. Free-threaded Python is not built with ThreadSanitizer, which so cannot see its locks.
   These wrappers tell it when a thread takes the lock of a critical section, and gives it up, and
   when the memory of one thread's objects passes to another. */
#include <Python.h>
#include <sanitizer/tsan_interface.h>

/* The thread's innermost section. The low bits of that pointer are flags. */
static void announce(void (*event)(void *)) {
    PyCriticalSection *section = (void *)(PyThreadState_Get()->critical_section & ~(uintptr_t)3);
    if (section) event(section->_cs_mutex);
}

#define REAL(name) __typeof__(name) __real_##name;
REAL(PyCriticalSection_Begin) REAL(PyCriticalSection_End)
REAL(PyEval_SaveThread) REAL(PyEval_RestoreThread)
REAL(PyGILState_Ensure) REAL(PyGILState_Release)
REAL(PyImport_Import)

void __wrap_PyCriticalSection_Begin(PyCriticalSection *section, PyObject *object) {
    announce(__tsan_release); /* an outer section is given up if this one has to wait */
    __real_PyCriticalSection_Begin(section, object);
    announce(__tsan_acquire);
}

void __wrap_PyCriticalSection_End(PyCriticalSection *section) {
    announce(__tsan_release);
    __real_PyCriticalSection_End(section);
    announce(__tsan_acquire);
}

PyThreadState *__wrap_PyEval_SaveThread(void) {
    announce(__tsan_release);
    return __real_PyEval_SaveThread();
}

void __wrap_PyEval_RestoreThread(PyThreadState *state) {
    __real_PyEval_RestoreThread(state);
    announce(__tsan_acquire);
}

PyGILState_STATE __wrap_PyGILState_Ensure(void) {
    PyGILState_STATE state = __real_PyGILState_Ensure();
    announce(__tsan_acquire);
    return state;
}

void __wrap_PyGILState_Release(PyGILState_STATE state) {
    announce(__tsan_release);
    __real_PyGILState_Release(state);
}

/* An import may wait for another thread's, and gives up the section's lock meanwhile. */
PyObject *__wrap_PyImport_Import(PyObject *name) {
    announce(__tsan_release);
    PyObject *module = __real_PyImport_Import(name);
    announce(__tsan_acquire);
    return module;
}

/* Python's allocator gives each page of 64 KiB to one thread at a time. */
static PyMemAllocatorEx allocator;
#define PAGE(block) ((void *)((uintptr_t)(block) >> 16 << 16))
#define HOOKED ((void *)1)

static void *taken(void *block) {
    if (block) __tsan_acquire(PAGE(block));
    return block;
}

static void *given_up(void *block) {
    if (block) __tsan_release(PAGE(block));
    return block;
}

static void *on_malloc(void *_, size_t size) { return taken(allocator.malloc(allocator.ctx, size)); }
static void on_free(void *_, void *block) { allocator.free(allocator.ctx, given_up(block)); }

static void *on_calloc(void *_, size_t count, size_t size) {
    return taken(allocator.calloc(allocator.ctx, count, size));
}

static void *on_realloc(void *_, void *block, size_t size) {
    return taken(allocator.realloc(allocator.ctx, given_up(block), size));
}

/* Every module has a copy of this file. The first to be loaded sets the hooks. */
__attribute__((constructor)) static void hook_allocator(void) {
    PyMemAllocatorEx hooks = {HOOKED, on_malloc, on_calloc, on_realloc, on_free};
    PyMem_GetAllocator(PYMEM_DOMAIN_OBJ, &allocator);
    if (allocator.ctx != HOOKED) PyMem_SetAllocator(PYMEM_DOMAIN_OBJ, &hooks);
}
