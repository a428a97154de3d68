"""Sixteen floats as one value of compiled code, which vector instructions work on at once.

numba has no such type, so it is stated in LLVM's own language, which suits any processor. Lanes
can be added, subtracted and multiplied. Compiled code calls each function here without `typing`.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model
from numpy.typing import NDArray

WIDTH = 16

Lanes = Any
Singles = NDArray[np.float32]

_VECTOR, _INDEX = ir.VectorType(ir.FloatType(), WIDTH), ir.IntType(32)
_PLACES = ir.VectorType(_INDEX, WIDTH)
_FREELY = ("contract", "nsz")


class _LanesType(types.Type):
    pass


_LANES = _LanesType("lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, of_type: Any) -> None:
        super().__init__(manager, of_type, _VECTOR)


def aligned_zeros(count: int) -> Singles:
    """Return zeros of which each sixteen fill one cache line."""
    spare = np.zeros(count + WIDTH, np.float32)
    return spare[-spare.ctypes.data % (4 * WIDTH) // 4 :][:count]


def _intrinsic(define: Callable[..., Any]) -> Any:
    return intrinsic(define)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [arguments[1]])


@_intrinsic
def load(typing: Any, values: Any, place: Any) -> Any:
    """Return the sixteen values from `WIDTH * place` on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _LANES(values, types.int64), generate


@_intrinsic
def store(typing: Any, values: Any, place: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(values, types.int64, _LANES), generate


@_intrinsic
def spread(typing: Any, value: Any) -> Any:
    """Return a number in every lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        one = builder.insert_element(_VECTOR(ir.Undefined), arguments[0], _INDEX(0))
        return builder.shuffle_vector(one, one, _PLACES([0] * WIDTH))

    return _LANES(types.float32), generate


@_intrinsic
def marked(typing: Any, lanes: Any, bits: Any) -> Any:
    """Return the lanes whose bits are set, and zero in the others."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        mask = builder.bitcast(arguments[1], ir.VectorType(ir.IntType(1), WIDTH))
        return builder.select(mask, arguments[0], _VECTOR([0.0] * WIDTH))

    return _LANES(_LANES, types.uint16), generate


@_intrinsic
def total(typing: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = arguments[0]
        for half in (8, 4, 2, 1):
            partners = _PLACES([lane ^ half for lane in range(WIDTH)])
            sums = builder.fadd(sums, builder.shuffle_vector(sums, sums, partners))
        return builder.extract_element(sums, _INDEX(0))

    return types.float32(_LANES), generate


def _lane_by_lane(emit: Callable[[Any, Any, Any], Any]) -> Any:
    def define(typing: Any, one: Any, other: Any) -> Any:
        return _LANES(_LANES, _LANES), lambda context, builder, _, pair: emit(builder, *pair)

    return _intrinsic(define)


def _define_operator(symbol: Any, instruction: str) -> None:
    apply = _lane_by_lane(lambda b, one, other: getattr(b, instruction)(one, other, flags=_FREELY))

    def choose(one, other):  # type: ignore[no-untyped-def]
        return (lambda one, other: apply(one, other)) if one == other == _LANES else None

    overload(symbol, inline="always")(choose)


larger = _lane_by_lane(lambda b, one, other: b.select(b.fcmp_ordered(">", one, other), one, other))
smaller = _lane_by_lane(lambda b, one, other: b.select(b.fcmp_ordered("<", one, other), one, other))
_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
