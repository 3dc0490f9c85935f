from cpython.module cimport PyImport_Import


cdef class Module(Owner):
    cdef int run(self, context) except -1 nogil:
        with gil:
            raise NotImplementedError


cdef object load_module(str path, str name, context):
    try:
        module = PyImport_Import(path)
    except ImportError as error:
        if "failed to map" in str(error) or "memory" in str(error):  # as dlopen puts it
            raise MemoryError("out of memory") from error
        raise
    return getattr(module, name)(context)
