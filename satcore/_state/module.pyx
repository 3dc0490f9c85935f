from importlib import import_module


cdef class Module(Owner):
    cdef int run(self, context) except -1 nogil:
        with gil:
            raise NotImplementedError


cdef Module load_module(str path, str name, context):
    return getattr(import_module(path), name)(context)
