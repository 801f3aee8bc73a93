"""scipy's LAPACK and BLAS, callable from inside a kernel.

Every argument of a routine is an address.
"""

from llvmlite import binding
from numba import types
from numba.extending import get_cython_function_address


def routine(name: str, arguments: int, library: str = "lapack") -> types.ExternalFunction:
    # A named symbol, unlike a ctypes pointer, lets numba cache the kernels that call it.
    binding.add_symbol(f"pilefem_{name}", get_cython_function_address(f"scipy.linalg.cython_{library}", name))
    return types.ExternalFunction(f"pilefem_{name}", types.void(*[types.uintp] * arguments))
