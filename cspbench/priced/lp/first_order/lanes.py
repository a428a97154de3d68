"""Sums over the set bits of a sparse bit vector, eight at a time, in vector instructions.

A bit vector is a run of *blocks*. A block is 256 times the place of a byte, plus that byte. numba
cannot express vectors, so the two loops are written in LLVM's own language, which suits any
processor. A run has an even length, so that two sums can advance side by side.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

# Row b holds the bits of the byte b.
BITS = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(np.float32)

_FLOAT, _INDEX = ir.FloatType(), ir.IntType(32)
_LANES = ir.VectorType(_FLOAT, 8)
_FUSED = ("contract",)


def _intrinsic(define: Callable[..., Any]) -> Any:
    """Compiled code calls it without the first argument."""
    return intrinsic(define)


def _for_each_block(
    context: Any, builder: Any, signature: Any, arguments: Any, body: Callable[..., None]
) -> None:
    """Call `body` with each block's parity, its bits, and the address of its eight values."""
    blocks, bits, values = (
        context.make_array(signature.args[i])(context, builder, arguments[i]).data for i in range(3)
    )
    bits, values = (builder.bitcast(data, _LANES.as_pointer()) for data in (bits, values))
    first, end = arguments[3:5]
    with cgutils.for_range_slice(builder, first, end, first.type(2), first.type) as (index, _):
        for parity in range(2):
            block = builder.load(builder.gep(blocks, [builder.add(index, first.type(parity))]))
            byte, place = builder.and_(block, _INDEX(255)), builder.lshr(block, _INDEX(8))
            lanes = builder.load(builder.gep(bits, [byte]), align=4)
            body(parity, lanes, builder.gep(values, [place]))


@_intrinsic
def sum_marked(typing: Any, blocks: Any, bits: Any, values: Any, first: Any, end: Any) -> Any:
    """Return the sum of the values that `blocks[first:end]` marks. `bits` must be BITS."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = [cgutils.alloca_once_value(builder, _LANES([0.0] * 8)) for _ in range(2)]

        def add(parity: int, lanes: Any, address: Any) -> None:
            marked = builder.fmul(lanes, builder.load(address, align=4), flags=_FUSED)
            builder.store(
                builder.fadd(builder.load(sums[parity]), marked, flags=_FUSED), sums[parity]
            )

        _for_each_block(context, builder, signature, arguments, add)
        total = builder.fadd(*map(builder.load, sums))
        for half in (4, 2, 1):
            partners = ir.VectorType(_INDEX, 8)([lane ^ half for lane in range(8)])
            total = builder.fadd(total, builder.shuffle_vector(total, total, partners))
        return builder.extract_element(total, _INDEX(0))

    return types.float32(blocks, bits, values, types.int64, types.int64), generate


@_intrinsic
def add_to_marked(
    typing: Any, blocks: Any, bits: Any, values: Any, first: Any, end: Any, amount: Any
) -> Any:
    """Add an amount to each value that `blocks[first:end]` marks."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        one = builder.insert_element(_LANES(ir.Undefined), arguments[5], _INDEX(0))
        amounts = builder.shuffle_vector(one, one, ir.VectorType(_INDEX, 8)([0] * 8))

        def add(parity: int, lanes: Any, address: Any) -> None:
            marked = builder.fmul(lanes, amounts, flags=_FUSED)
            total = builder.fadd(builder.load(address, align=4), marked, flags=_FUSED)
            builder.store(total, address, align=4)

        _for_each_block(context, builder, signature, arguments, add)
        return context.get_dummy_value()

    return types.none(blocks, bits, values, types.int64, types.int64, types.float32), generate
