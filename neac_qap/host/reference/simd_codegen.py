"""The numba type of a SIMD vector, and the LLVM instructions for each operation in `simd`."""

import inspect
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    overload,
    register_model,
    type_callable,
)

from neac_qap.host.reference.simd import WIDTH, first, least, load, minimum, positions, store, where

Typed = tuple[Any, Callable[..., Any]]  # a signature, and the code generator that goes with it
_I32 = ir.IntType(32)


class SimdVector(types.Type):  # type: ignore[misc]
    """The numba type of WIDTH integers, or of a mask of WIDTH booleans."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.bits = 1 if dtype == types.boolean else dtype.bitwidth
        super().__init__(f"SimdVector({dtype})")


@register_model(SimdVector)
class _SimdVectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: SimdVector) -> None:
        super().__init__(manager, kind, ir.VectorType(ir.IntType(kind.bits), WIDTH))


_MASK = SimdVector(types.boolean)


def _spread(context: Any, builder: Any, value: Any, kind: Any, vector: SimdVector) -> Any:
    """Broadcast a scalar operand to every element. A vector is returned as it is."""
    if isinstance(kind, SimdVector):
        return value
    empty = context.get_value_type(vector)(ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, kind, vector.dtype), _I32(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_I32, WIDTH)([0] * WIDTH))


def _pointer(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    """Return a vector pointer to `array[index]`, where those are the first two arguments."""
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, args[0])
    parts = zip(cgutils.unpack_tuple(builder, args[1]), index_type, strict=True)
    index = [context.cast(builder, part, kind, types.intp) for part, kind in parts]
    item = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(item, context.get_value_type(SimdVector(array_type.dtype)).as_pointer())


def _compiled_as(plain: Callable[..., Any]) -> Callable[[Callable[..., Typed]], None]:
    """Return a decorator that registers the code to emit for calls to `plain` in a kernel."""

    def register(emitter: Callable[..., Typed]) -> None:
        @type_callable(plain)
        def typer(typing: Any) -> Callable[..., Any]:
            def signature_for(*kinds: Any) -> Any:
                return emitter(*kinds)[0]

            signature_for.__signature__ = inspect.signature(plain)  # type: ignore[attr-defined]
            return signature_for

        @lower_builtin(plain, types.VarArg(types.Any))
        def lower(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            value = emitter(*signature.args)[1](context, builder, signature, args)
            return context.get_dummy_value() if value is None else value

    return register


@_compiled_as(load)
def _load(array: Any, index: Any) -> Typed:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load(_pointer(context, builder, signature, args), align=4)

    return SimdVector(array.dtype)(array, index), generate


@_compiled_as(store)
def _store(array: Any, index: Any, value: Any) -> Typed:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        vector = _spread(context, builder, args[2], value, SimdVector(array.dtype))
        builder.store(vector, _pointer(context, builder, signature, args), align=4)

    return types.none(array, index, value), generate


@_compiled_as(positions)
def _positions(array: Any) -> Typed:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.get_value_type(signature.return_type)(list(range(WIDTH)))

    return SimdVector(array.dtype)(array), generate


@_compiled_as(where)
def _where(mask: Any, chosen: Any, otherwise: Any) -> Typed:
    vector = chosen if isinstance(chosen, SimdVector) else otherwise

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.select(
            args[0],
            _spread(context, builder, args[1], chosen, vector),
            _spread(context, builder, args[2], otherwise, vector),
        )

    return vector(mask, chosen, otherwise), generate


@_compiled_as(least)
def _least(vector: Any) -> Typed:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        kind = ir.FunctionType(ir.IntType(vector.bits), [args[0].type])
        name = f"llvm.vector.reduce.smin.v{WIDTH}i{vector.bits}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)

    return vector.dtype(vector), generate


@_compiled_as(first)
def _first(mask: Any) -> Typed:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        zeros = builder.cttz(builder.bitcast(args[0], ir.IntType(WIDTH)), cgutils.false_bit)
        return builder.zext(zeros, context.get_value_type(types.intp))

    return types.intp(mask), generate


def _define(function: Callable[..., Any], emit: Callable[..., Any], masks: bool = False) -> None:
    """Give vectors a binary operator, whose right operand may be a scalar."""

    @intrinsic
    def apply(typing: Any, left: Any, right: Any) -> Typed:
        def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return emit(builder, args[0], _spread(context, builder, args[1], right, left))

        return (_MASK if masks else left)(left, right), generate

    @overload(function, jit_options={"forceinline": True})
    def choose(left: Any, right: Any) -> Any:
        def on_vectors(left: Any, right: Any) -> Any:
            return apply(left, right)

        return on_vectors if isinstance(left, SimdVector) else None


_define(operator.add, lambda builder, a, b: builder.add(a, b))
_define(operator.sub, lambda builder, a, b: builder.sub(a, b))
_define(operator.mul, lambda builder, a, b: builder.mul(a, b))
_define(operator.lt, lambda builder, a, b: builder.icmp_signed("<", a, b), masks=True)
_define(operator.eq, lambda builder, a, b: builder.icmp_signed("==", a, b), masks=True)
_define(minimum, lambda builder, a, b: builder.select(builder.icmp_signed("<", a, b), a, b))
