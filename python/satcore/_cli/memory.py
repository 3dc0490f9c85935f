"""How much memory this process has needed."""

import sys

if sys.platform == "win32":
    import psutil
else:
    import resource


def peak_bytes() -> int | None:
    """The most that has been resident at once; None where the system does not tell."""
    if sys.platform == "win32":
        return int(psutil.Process().memory_info().peak_wset)
    if sys.platform != "linux":
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit or None
    # Linux's `getrusage` would count the memory of the program that started this one.
    try:
        with open("/proc/self/status", "rb") as status:
            sizes = (int(line.split()[1]) * 1024 for line in status if line.startswith(b"VmHWM:"))
            return next(sizes, None)
    except OSError:
        return None
