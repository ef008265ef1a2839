"""How kernels are compiled and cached. This is the only module that imports numba.

New code should take ordinary arrays, with `array_entry` and `array_inlined`. The rest serves the kernels that
take pointers: every set's, under every norm, and the solvers' loops that call them for each row. Each use of
numba's internals states what it gains.
"""

import contextlib
from collections.abc import Callable, Iterator, Set
from functools import cache
from pathlib import Path
from typing import Any, Literal, TypeAlias

from numba import njit, typeof, types
from numba.core import caching, ccallback, cgutils, compiler, event, lowering, typed_passes
from numba.core.compiler_machinery import register_pass
from numba.core.runtime import rtsys
from numba.extending import intrinsic

from heron_gui.kernels.cache_files import fingerprint, remove_stale_files

Pointer: TypeAlias = Any
Kernel: TypeAlias = Callable[..., Any]

# Types for the signatures of kernels that are called by address.
BOOLEAN, FLOAT, INTEGER, VOID = types.boolean, types.float64, types.intp, types.void
FLOATS = types.CPointer(FLOAT)


def tuple_type(fields: type, *field_types: Any) -> Any:
    """The type of a tuple or NamedTuple, for a signature."""
    return types.BaseTuple.from_types(field_types, fields)


# Pipelines


class _ScalarLower(lowering.Lower):
    """Keeps LLVM from vectorising and unrolling, since most loops run over two or three coordinates.

    Gain: the subgradient loop runs five times faster.
    """

    def pre_lower(self) -> None:
        super().pre_lower()
        self.function.attributes.add("optsize")
        self.function.attributes.add("noimplicitfloat")  # LLVM's switch for "do not vectorise"


@register_pass(mutates_CFG=True, analysis_only=False)
class _ScalarLowering(typed_passes.NativeLowering):
    _name = "heron_scalar_lowering"
    lowering_class = _ScalarLower


class _ScalarCompiler(compiler.CompilerBase):
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_ScalarLowering if step is typed_passes.NativeLowering else step, title)
            for step, title in pipeline.passes
        ]
        pipeline.finalize()
        return [pipeline]


_DEFAULT = {"nogil": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
_SCALAR = _DEFAULT | {"pipeline_class": _ScalarCompiler}


# The cache


class _Cache(caching.FunctionCache):
    """A cache for which a damaged file or a full disk is a miss."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would load its whole compiler first. Gain: a third of a launch.
        rtsys.initialize(target_context)
        try:
            return self._load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            with contextlib.suppress(OSError):
                self.flush()  # saving reads the index, so it must be whole
            return None

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        # numba adds a digest of the closure, which differs in each process if it holds a kernel. A
        # closure's name says what it holds, and the file's name has a digest of the source.
        return sig, codegen.magic_tuple()

    def save_overload(self, sig: Any, data: Any) -> None:
        remove_stale_files(Path(self.cache_path), Path(self._py_func.__code__.co_filename).parent)
        with contextlib.suppress(Exception):  # a full disk, or a damaged index that could not be replaced
            self._save_overload(sig, data)


def _cached(function: Kernel, wrap: Callable[[Kernel], Any]) -> Any:
    # numba names a cache file after the function.
    function.__qualname__ = f"{function.__name__}_{fingerprint(Path(function.__code__.co_filename))}"
    wrapped = wrap(function)
    with contextlib.suppress(RuntimeError):  # no folder is writable, so compile on every launch
        wrapped._cache = _Cache(function)
    return wrapped


def cache_folder(compiled: Any) -> Path | None:
    return Path(compiled.stats.cache_path) if compiled.stats.cache_path else None


def awaits_caching(compiled: Any) -> bool:
    """Whether an entry has a cache folder, and is not yet in it."""
    folder = cache_folder(compiled)
    return folder is not None and not any(folder.glob(f"*{compiled.__qualname__}*.nbi"))


@contextlib.contextmanager
def on_compiling(notify: Callable[[], object]) -> Iterator[None]:
    """Call `notify` whenever a kernel is not in the cache, just before it is compiled."""

    class Listener(event.Listener):
        def on_start(self, _event: Any) -> None:
            notify()

        def on_end(self, _event: Any) -> None:
            pass

    with event.install_listener("numba:run_pass", Listener()):
        yield


# Kernels on ordinary arrays


def array_entry(function: Kernel, fastmath: Set[str] = frozenset()) -> Kernel:
    """Compile a function that Python calls, with vectorised loops and LLVM's `fastmath` flags. Cached."""
    return _cached(function, njit(fastmath=set(fastmath), **_DEFAULT))


def array_inlined(function: Kernel, fastmath: Set[str] = frozenset()) -> Kernel:
    """Compile a helper into each of its callers. It does not take on their `fastmath` flags."""
    return njit(fastmath=set(fastmath), no_cpython_wrapper=True, forceinline=True, **_DEFAULT)(function)


# Kernels on pointers


def entry(function: Kernel) -> Kernel:
    """Compile a kernel that Python calls. Cached. The caller answers for the sizes of the arrays."""
    return _cached(function, njit(**_SCALAR))


def kernel(function: Kernel) -> Kernel:
    """Compile a function that only other kernels call. It counts no references, so it cannot make an array.

    It spares the search among sets that are not convex a reference count at every call.
    """
    return njit(no_cpython_wrapper=True, _nrt=False, **_SCALAR)(function)


def inlined(function: Kernel) -> Kernel:
    """Compile a kernel, and have LLVM inline it into each of its callers."""
    return njit(no_cpython_wrapper=True, forceinline=True, _nrt=False, **_SCALAR)(function)


def inlined_ir(function: Kernel) -> Kernel:
    """Inline numba's IR of a large kernel with one caller, which saves compiling it alone as well."""
    return njit(inline="always", **_SCALAR)(function)


def unrolled(function: Kernel) -> Kernel:
    """Compile a kernel whose loops have constant lengths, optimised for speed rather than size."""
    return njit(no_cpython_wrapper=True, **_DEFAULT)(function)


@cache
def address_of(
    function: Kernel, signature: Any, loops: Literal["scalar", "unrolled", "vectorised"] = "scalar"
) -> int:
    """Compile or load a kernel that others call by address, through `indirect_call`.

    numba compiles a callee again inside every caller, at every depth. Gain: half a minute of the first
    launch, for a nanosecond or two a call.
    """
    options: dict[str, Any] = {"error_model": "numpy"}
    if loops == "vectorised":
        options["fastmath"] = {"reassoc", "nsz"}
    pipeline = _ScalarCompiler if loops == "scalar" else compiler.Compiler
    arguments_and_result = (signature.args, signature.return_type)
    callback = _cached(
        function, lambda named: ccallback.CFunc(named, arguments_and_result, {}, options, pipeline)
    )
    callback.compile()
    _CALLBACKS.append(callback)
    return callback.address


_CALLBACKS: list[Any] = []  # an address is valid only while its callback lives


def indirect_call(signature: Any) -> Kernel:
    """Makes `call(address, arguments)`, for use inside kernels."""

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


def _pointer_type(given: Any) -> Any:
    if isinstance(given, types.BaseNamedTuple):
        return tuple_type(given.instance_class, *map(_pointer_type, given))
    return types.CPointer(given.dtype) if isinstance(given, types.Array) else given


def _pointer_value(context: Any, builder: Any, given: Any, value: Any) -> Any:
    if isinstance(given, types.BaseNamedTuple):
        members = zip(given, cgutils.unpack_tuple(builder, value), strict=True)
        values = [_pointer_value(context, builder, *member) for member in members]
        return context.make_tuple(builder, _pointer_type(given), values)
    return (
        context.make_array(given)(context, builder, value).data if isinstance(given, types.Array) else value
    )


@intrinsic
def pointer(_context: Any, given: Any) -> Any:
    """The address of a contiguous array's first element. In a NamedTuple, each array is replaced so.

    Gain: a projection takes a few nanoseconds, less than counting references to its array views would.
    """

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _pointer_value(context, builder, given, arguments[0])

    return _pointer_type(given)(given), generate


def pointer_type(example: Any) -> Any:
    """The type of `pointer(example)`, for a signature."""
    return _pointer_type(typeof(example))


@intrinsic
def pointer_offset(_context: Any, address: Any, count: Any) -> Any:
    """The address `count` elements further on."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.gep(arguments[0], [arguments[1]])

    return address(address, types.intp), generate


def stack_allocator(count: int) -> Kernel:
    """Makes `allocate()`, for use inside kernels: `count` floats that last until the caller returns.

    LLVM keeps small ones in registers. Gain: the subgradient loop runs five times faster.
    """

    def allocate(_context: Any) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, _arguments: Any) -> Any:
            block = context.get_value_type(types.UniTuple(types.float64, count))
            return builder.bitcast(cgutils.alloca_once(builder, block), context.get_value_type(FLOATS))

        return FLOATS(), generate

    return intrinsic(allocate)


allocate_small = stack_allocator(18)  # three vectors and a matrix in three dimensions
