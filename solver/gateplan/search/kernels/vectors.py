"""Works on a row of sixteen floats at once. numba makes vector code only of far longer loops."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

WIDTH = 16
_ROW = ir.VectorType(ir.FloatType(), WIDTH)


@intrinsic  # type: ignore[untyped-decorator]
def lower_row(typing_context: Any, table: Any, row: Any, source: Any, source_row: Any, more: Any) -> Any:
    """table[row] = minimum(table[row], source[source_row] + more). Returns a bit for each number that fell."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target, origin = (_row(context, builder, signature.args[at], *arguments[at : at + 2]) for at in (0, 2))
        old, new = (
            builder.load(target, align=4),
            builder.fadd(builder.load(origin, align=4), _all(builder, arguments[4])),
        )
        has_fallen = builder.fcmp_ordered("<", new, old)
        builder.store(builder.select(has_fallen, new, old), target, align=4)
        return builder.bitcast(has_fallen, ir.IntType(WIDTH))

    return types.uint16(table, types.intp, source, types.intp, types.float32), generate


@intrinsic  # type: ignore[untyped-decorator]
def mix_rows(typing_context: Any, table: Any, row: Any, one: Any, other: Any, share: Any, more: Any) -> Any:
    """table[row] = table[one] + share · (table[other] - table[one]) + more"""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target, *ends = (_row(context, builder, signature.args[0], arguments[0], at) for at in arguments[1:4])
        low, high = (builder.load(end, align=4) for end in ends)
        rise = builder.fmul(builder.fsub(high, low), _all(builder, arguments[4]))
        builder.store(builder.fadd(builder.fadd(low, rise), _all(builder, arguments[5])), target, align=4)

    return types.void(table, types.intp, types.intp, types.intp, types.float32, types.float32), generate


def _row(context: Any, builder: Any, table_type: Any, table: Any, row: Any) -> Any:
    data = context.make_array(table_type)(context, builder, table).data
    return builder.gep(builder.bitcast(data, _ROW.as_pointer()), [row])


def _all(builder: Any, number: Any) -> Any:
    first = builder.insert_element(ir.Constant(_ROW, ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), WIDTH), None))
