"""How kernels are compiled and cached.

Kernels pass raw pointers to each other: reference counts on array views would cost more than a
projection does. Only an `entry` takes arrays, and its Python caller answers for their sizes.
"""

import contextlib
import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from numba import njit, types
from numba.core import caching, ccallback, cgutils, compiler, lowering, typed_passes
from numba.core.compiler_machinery import register_pass
from numba.core.runtime import rtsys
from numba.extending import intrinsic

Pointer: TypeAlias = Any
Kernel: TypeAlias = Callable[..., Any]

FLOATS = types.CPointer(types.float64)


class _PlainLoops(lowering.Lower):
    """Most loops here run over two or three coordinates. Rewritten for long vectors they run
    slower, and take twice as long to compile."""

    def pre_lower(self) -> None:
        super().pre_lower()
        self.function.attributes.add("optsize")
        self.function.attributes.add("noimplicitfloat")  # LLVM's switch for "do not vectorise"


@register_pass(mutates_CFG=True, analysis_only=False)
class _PlainLowering(typed_passes.NativeLowering):
    _name = "heron_plain_lowering"
    lowering_class = _PlainLoops


class _Compiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_PlainLowering if step is typed_passes.NativeLowering else step, title)
            for step, title in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]


_OPTIONS = {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy", "pipeline_class": _Compiler}


def source_fingerprint(package: Path) -> str:
    """A digest of every file that may hold a kernel."""
    digest = hashlib.sha256()
    for folder in ("sets", "kernels", "solvers"):
        for path in sorted((package / folder).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:12]


_FINGERPRINT = source_fingerprint(Path(__file__).parent.parent)


def kernel(function: Kernel) -> Kernel:
    """Compile a function that only other kernels call."""
    return njit(no_cpython_wrapper=True, **_OPTIONS)(function)


def inlined(function: Kernel) -> Kernel:
    """Compile a kernel into each of its callers."""
    return njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def merged(function: Kernel) -> Kernel:
    """Paste a large kernel into its caller before compiling, which saves compiling it once more alone."""
    return njit(inline="always", **_OPTIONS)(function)


def unrolled(function: Kernel) -> Kernel:
    """Compile a kernel whose loops have constant lengths, for speed at any cost in size."""
    return njit(no_cpython_wrapper=True, **_OPTIONS | {"pipeline_class": compiler.Compiler})(function)


class _QuickCache(caching.FunctionCache):
    """numba loads its whole compiler before it looks in the cache, which is a third of a launch."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def _cached(function: Kernel, wrap: Callable[[Kernel], Any]) -> Any:
    # numba names a cache file after the function and misses edits to callees in other files.
    function.__qualname__ = f"{function.__name__}_{_FINGERPRINT}"
    wrapped = wrap(function)
    with contextlib.suppress(RuntimeError):  # no folder is writable, so compile on every launch
        wrapped._cache = _QuickCache(function)
    return wrapped


def entry(function: Kernel) -> Kernel:
    """Compile a kernel that Python calls, and cache it on disk."""
    return _cached(function, njit(**_OPTIONS))


def awaits_caching(kernel: Any) -> bool:
    """Whether an `entry` has a place on disk, and is not yet in it."""
    folder = kernel.stats.cache_path
    return bool(folder) and not any(Path(folder).rglob(f"*{kernel.__qualname__}*.nbi"))


@cache
def addressed(
    function: Kernel, signature: Any, loops: Literal["plain", "unrolled", "vectorised"] = "plain"
) -> Any:
    """Compile and cache a kernel that others reach by its `.address`.

    numba compiles a callee again inside every caller, at every depth. A call by address costs a
    nanosecond or two and spares the first launch half a minute.
    """
    options: dict[str, Any] = {"error_model": "numpy"}
    options |= {"fastmath": {"reassoc", "nsz"}} if loops == "vectorised" else {}
    form, pipeline = (
        (signature.args, signature.return_type),
        _Compiler if loops == "plain" else compiler.Compiler,
    )
    callback = _cached(function, lambda named: ccallback.CFunc(named, form, {}, options, pipeline))
    callback.compile()
    return callback


def caller(signature: Any) -> Kernel:
    """`call(address, arguments)`, for use inside kernels."""

    def call(_context: Any, address: Any, arguments: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, given: Any) -> Any:
            values = [
                context.cast(builder, builder.extract_value(given[1], index), arguments[index], wanted)
                for index, wanted in enumerate(signature.args)
            ]
            function = context.get_function_pointer_type(types.ExternalFunctionPointer(signature, id))
            return builder.call(builder.inttoptr(given[0], function), values)

        return signature.return_type(types.intp, arguments), generate

    return intrinsic(call)


@intrinsic
def pointer(_context: Any, array: Any) -> Any:
    """The address of a contiguous array's first element."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(signature.args[0])(context, builder, arguments[0]).data

    return types.CPointer(array.dtype)(array), generate


@intrinsic
def skip(_context: Any, address: Any, count: Any) -> Any:
    """The address `count` elements further on."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return address(address, types.intp), generate


def room_for(count: int) -> Kernel:
    """`room()`, for use inside kernels: floats that last as long as the calling kernel."""

    def room(_context: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
            block = context.get_value_type(types.UniTuple(types.float64, count))
            return builder.bitcast(cgutils.alloca_once(builder, block), context.get_value_type(FLOATS))

        return FLOATS(), generate

    return intrinsic(room)


stack_room = room_for(18)  # three vectors and a matrix in three dimensions, which can live in registers


@inlined
def dot(dim: int, first: Pointer, second: Pointer) -> float:
    total = 0.0
    for j in range(dim):
        total += first[j] * second[j]
    return total


@inlined
def copy(dim: int, source: Pointer, target: Pointer) -> None:
    for j in range(dim):
        target[j] = source[j]


@inlined
def clear(count: int, target: Pointer) -> None:
    for j in range(count):
        target[j] = 0.0


@inlined
def normalise(dim: int, vector: Pointer) -> float:
    """Scale a vector to length 1, unless it is zero, and return its former length."""
    length = np.sqrt(dot(dim, vector, vector))
    if length > 0.0:
        inverse = 1.0 / length
        for j in range(dim):
            vector[j] *= inverse
    return length


@inlined
def turn(vector: Pointer, cosine: float, sine: float) -> None:
    """Rotate the first two coordinates anticlockwise."""
    vector[0], vector[1] = cosine * vector[0] - sine * vector[1], sine * vector[0] + cosine * vector[1]


@inlined
def add_identity(dim: int, scale: float, matrix: Pointer) -> None:
    for j in range(dim):
        matrix[j * dim + j] += scale


@inlined
def add_outer(dim: int, scale: float, vector: Pointer, matrix: Pointer) -> None:
    """Add scale·v·vᵀ. Symmetric matrices keep only their lower triangle."""
    for i in range(dim):
        factor = scale * vector[i]
        for j in range(i + 1):
            matrix[i * dim + j] += factor * vector[j]


@inlined
def add_axis(dim: int, scale: float, axis: int, cosine: float, sine: float, matrix: Pointer) -> None:
    """Add scale·e·eᵀ for one axis e of a frame, which is turned only in the plane."""
    if dim != 2:
        matrix[axis * dim + axis] += scale
        return
    x, y = (cosine, sine) if axis == 0 else (-sine, cosine)
    matrix[0] += scale * x * x
    matrix[2] += scale * x * y
    matrix[3] += scale * y * y
