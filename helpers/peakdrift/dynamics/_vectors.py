"""A vector of eight floats for kernels, with which one formula advances eight analyses at once.

Each of the eight is a *lane*. In compiled code a vector takes + − * /, `abs`, `min` and `max`, with
another vector or a number, and `vector[lane]` reads one lane. A comparison gives a *mask*: an
integer with one bit for each lane where it holds. LLVM turns all this into whichever vector
instructions the processor has. This file is plumbing, and holds no mechanics.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

WIDTH = 8
"""Lanes in a vector."""

Vector: TypeAlias = Any
Mask: TypeAlias = int

_FLOATS = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)


class _VectorType(types.Type):
    pass


_vector = _VectorType("Vector")
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))


def _as_vectors(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """The operands, with each plain number copied into every lane."""
    vectors = []
    for kind, value in zip(kinds, values, strict=True):
        if kind != _vector:
            number, value = context.cast(builder, value, kind, types.float64), _FLOATS(None)
            for lane in range(WIDTH):
                value = builder.insert_element(value, number, ir.IntType(32)(lane))
        vectors.append(value)
    return vectors


def _define(function: Any, result: Any, build: Callable[[Any, Any, Any], Any]) -> None:
    """Teach numba a `function` of two operands, of which at least one is a vector."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return build(builder, *_as_vectors(context, builder, signature.args, values))

    type_callable(function)(lambda _: lambda a, b: result if _vector in (a, b) else None)
    for pair in (_vector, _vector), (_vector, types.Number), (types.Number, _vector):
        lower_builtin(function, *pair)(lower)


def _compare(symbol: str) -> Callable[[Any, Any, Any], Any]:
    def build(builder: Any, a: Any, b: Any) -> Any:
        flags = builder.fcmp_ordered(symbol, a, b)
        return builder.zext(builder.bitcast(flags, ir.IntType(WIDTH)), ir.IntType(64))

    return build


def _call(builder: Any, name: str, vector: Any) -> Any:
    """The result of one of LLVM's own functions of a vector."""
    kind, full_name = ir.FunctionType(_FLOATS, [_FLOATS]), f"llvm.{name}.v{WIDTH}f64"
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [vector])


def _select(builder: Any, flags: Any, chosen: Any, other: Any) -> Any:
    """A choice in each lane. The fence costs nothing, and keeps LLVM from compiling
    `row.x = max(row.x, new)` to a masked store, which is very slow on some processors.
    """
    return _call(builder, "arithmetic.fence", builder.select(flags, chosen, other))


_define(operator.add, _vector, ir.IRBuilder.fadd)
_define(operator.iadd, _vector, ir.IRBuilder.fadd)
_define(operator.sub, _vector, ir.IRBuilder.fsub)
_define(operator.mul, _vector, ir.IRBuilder.fmul)
_define(operator.truediv, _vector, ir.IRBuilder.fdiv)
_define(operator.lt, types.int64, _compare("<"))
_define(operator.gt, types.int64, _compare(">"))
_define(operator.ne, types.int64, _compare("!="))
_define(max, _vector, lambda builder, a, b: _select(builder, builder.fcmp_ordered(">", b, a), b, a))
_define(min, _vector, lambda builder, a, b: _select(builder, builder.fcmp_ordered("<", b, a), b, a))

type_callable(abs)(lambda _: lambda a: _vector if a == _vector else None)
type_callable(operator.getitem)(lambda _: lambda a, lane: types.float64 if a == _vector else None)


@lower_builtin(abs, _vector)
def _magnitude(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return _call(builder, "fabs", *values)


@lower_builtin(operator.getitem, _vector, types.Integer)
def _one_lane(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    return builder.extract_element(*values)


def _jitted(definition: Any) -> Any:
    """`intrinsic`, whose first argument is numba's own, with a type that mypy lets kernels call."""
    return intrinsic(definition)


@_jitted
def spread(_typing: Any, number: Any) -> Any:
    """The vector with `number` in every lane."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _as_vectors(context, builder, signature.args, values)[0]

    return _vector(number), lower


@_jitted
def where(_typing: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """The vector that is `chosen` in the lanes of `mask`, and `other` in the rest."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        flags = builder.bitcast(builder.trunc(values[0], ir.IntType(WIDTH)), _FLAGS)
        choices = _as_vectors(context, builder, signature.args[1:], values[1:])
        return _select(builder, flags, *choices)

    return _vector(types.int64, chosen, other), lower


@_jitted
def first_lane(_typing: Any, mask: Any) -> Any:
    """The lowest lane of a mask that is not empty. `mask &= mask - 1` then drops it."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], cgutils.true_bit)

    return types.int64(types.int64), lower


@_jitted
def load(_typing: Any, array: Any, start: Any) -> Any:
    """The vector of the WIDTH floats from position `start` of a contiguous array, read as flat."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = builder.gep(context.make_array(array)(context, builder, values[0]).data, values[1:])
        return builder.load(builder.bitcast(first, _FLOATS.as_pointer()), align=8)

    return _vector(array, types.intp), lower


class _RowType(types.Record):
    """A record whose fields are vectors. NumPy has no such dtype, so to it the row is bytes."""

    @property
    def dtype(self) -> Any:
        return np.dtype((np.void, self.size))


register_model(_RowType)(models.RecordModel)


@_jitted
def keep_apart(_typing: Any) -> Any:
    """Keep the calling function out of its callers, whose tight loops it would crowd."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.function.attributes.add("noinline")
        return context.get_dummy_value()

    return types.none(), lower


@_jitted
def copy_bytes(_typing: Any, target: Any, source: Any, count: Any) -> Any:
    """Copy the first `count` bytes of one record of a structured array into another."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        cgutils.raw_memcpy(builder, values[0], values[1], values[2], itemsize=1)
        return context.get_dummy_value()

    return types.none(target, source, types.intp), lower


def named_vectors(*names: str) -> tuple[Any, Any, int]:
    """Two views of a float table whose rows hold vectors with these names, and a row's size.

    `row(table, i)` shows the vectors of row i, and `one(table, i, lane)` their floats in one lane.
    Kernels read and assign either as attributes.
    """
    size = WIDTH * len(names)

    def record(kind: Any) -> Any:
        fields: Any = [(x, {"type": kind, "offset": 8 * WIDTH * n}) for n, x in enumerate(names)]
        return _RowType(fields, 8 * size, aligned=False)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        table, i, *lane = values
        data = context.make_array(signature.args[0])(context, builder, table).data
        first = builder.gep(data, [builder.mul(i, i.type(size))])
        first = builder.gep(first, lane) if lane else first
        return builder.bitcast(first, context.get_value_type(signature.return_type))

    vectors, floats = record(_vector), record(types.float64)

    def row(_typing: Any, table: Any, i: Any) -> Any:
        return vectors(table, types.intp), lower

    def one(_typing: Any, table: Any, i: Any, lane: Any) -> Any:
        return floats(table, types.intp, types.intp), lower

    return _jitted(row), _jitted(one), size
