"""Structs of arrays and numbers, shared by Python and the kernels.

A named tuple of arrays is copied field by field, and reference-counted, at every call between kernels. A `Struct` is
one pointer to a table with two cells for each field: the number, or the array's address and its length. Kernels see
an array as a bare pointer, without `len` or slices; with `NUMBA_BOUNDSCHECK=1` they see a checked array instead.
"""

from __future__ import annotations

from typing import Any, ClassVar, Self, get_type_hints

import numba
import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)
from numba.np.arrayobj import populate_array
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
FloatRows = np.ndarray[tuple[int, int], np.dtype[np.float64]]  # For arguments only.

_CELL = ir.IntType(64)
_intrinsic: Any = intrinsic  # Numba's annotations keep the typing context as a parameter, which callers do not pass.


class Struct:
    """Subclass it with fields annotated `int`, `float`, `Ints`, `Floats` or another struct.

    Kernels may assign to numbers and into arrays. The arrays themselves are given once, on construction.
    """

    _numba_type_: ClassVar[_StructType]

    def __init_subclass__(cls) -> None:
        hints = {name: hint for name, hint in get_type_hints(cls).items() if not name.startswith("_")}
        cls._numba_type_ = _StructType(cls.__name__, {name: _numba_type(hint) for name, hint in hints.items()})
        for slot, (name, hint) in enumerate(hints.items()):
            if hint in (int, float):
                setattr(cls, name, _number(2 * slot, np.dtype(hint)))

    def __init__(self, **values: Any) -> None:
        """Numbers default to zero."""
        fields = self._numba_type_.fields
        self._table = np.zeros(2 * len(fields), np.int64)
        self._address = self._table.ctypes.data
        for slot, (name, kind) in enumerate(fields.items()):
            value = values.pop(name, 0) if isinstance(kind, types.Number) else values.pop(name)
            if isinstance(kind, _StructType):
                self._table[2 * slot] = value._address
            elif not isinstance(kind, types.Number):
                value = np.ascontiguousarray(value, kind.dtype.name)
                self._table[2 * slot : 2 * slot + 2] = value.ctypes.data, value.size
            setattr(self, name, value)
        if values:
            raise TypeError(f"{type(self).__name__} has no field {', '.join(values)}")

    def but(self, **values: Any) -> Self:
        """One that shares every other array."""
        return type(self)(**{name: getattr(self, name) for name in self._numba_type_.fields} | values)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuild, (type(self), {name: getattr(self, name) for name in self._numba_type_.fields})


def _rebuild(kind: type[Struct], values: dict[str, Any]) -> Struct:
    return kind(**values)


def _number(cell: int, dtype: np.dtype) -> property:
    def read(self: Struct) -> Any:
        return self._table.view(dtype)[cell].item()

    def write(self: Struct, value: float) -> None:
        self._table.view(dtype)[cell] = value

    return property(read, write)


def _numba_type(hint: Any) -> types.Type:
    if hint not in (int, float, Ints, Floats):
        return hint._numba_type_
    element = types.int64 if hint in (int, Ints) else types.float64
    if hint in (int, float):
        return element
    return types.Array(element, 1, "C") if numba.config.BOUNDSCHECK else types.CPointer(element)  # type: ignore[attr-defined]


class _StructType(types.Type):
    def __init__(self, name: str, fields: dict[str, Any]) -> None:
        self.fields = fields
        super().__init__(name)

    @property
    def key(self) -> tuple[Any, ...]:
        return self.name, tuple(self.fields.items())


register_model(_StructType)(models.OpaqueModel)


@numba.core.typing.templates.infer_getattr
class _Fields(AttributeTemplate):
    key = _StructType

    def generic_resolve(self, struct: _StructType, name: str) -> types.Type | None:  # type: ignore[override]
        return struct.fields.get(name)


@unbox(_StructType)
def _unbox(struct: _StructType, instance: ir.Value, call: Any) -> NativeValue:
    address = call.pyapi.object_getattr_string(instance, "_address")
    pointer = call.pyapi.long_as_voidptr(address)
    call.pyapi.decref(address)
    return NativeValue(pointer)


def _cell(builder: ir.IRBuilder, struct: _StructType, table: ir.Value, name: str, holding: ir.Type) -> ir.Value:
    slot = list(struct.fields).index(name)
    cell = builder.gep(builder.bitcast(table, _CELL.as_pointer()), [_CELL(2 * slot)])
    return builder.bitcast(cell, holding.as_pointer())


@lower_getattr_generic(_StructType)
def _read_field(context: Any, builder: ir.IRBuilder, struct: _StructType, table: ir.Value, name: str) -> ir.Value:
    kind = struct.fields[name]
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder)
        size = builder.load(builder.gep(_cell(builder, struct, table, name, _CELL), [_CELL(1)]))
        data = builder.load(_cell(builder, struct, table, name, array.data.type))
        return populate_array(array, data, [size], [_CELL(8)], _CELL(8), meminfo=None)._getvalue()
    value = builder.load(_cell(builder, struct, table, name, context.get_value_type(kind)))
    if not isinstance(kind, types.Number):
        # Addresses never change, which lets the compiler keep them in registers across stores.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_setattr_generic(_StructType)
def _write_field(context: Any, builder: ir.IRBuilder, signature: Any, args: Any, name: str) -> None:
    (struct, given), (table, value) = signature.args, args
    value = context.cast(builder, value, given, struct.fields[name])
    builder.store(value, _cell(builder, struct, table, name, value.type))


@_intrinsic
def address_of(typing: Any, array: Any, index: Any) -> Any:
    """In a kernel: where `array[index]` is in memory."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        data = context.make_array(array)(context, builder, args[0]).data if isinstance(array, types.Array) else args[0]
        return builder.ptrtoint(builder.gep(data, [args[1]]), _CELL)

    return types.int64(array, types.int64), generate


@_intrinsic
def store_at(typing: Any, address: Any, value: Any) -> Any:
    """In a kernel: write a whole number to an address that `address_of` gave."""

    def generate(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> None:
        builder.store(args[1], builder.inttoptr(args[0], _CELL.as_pointer()))

    return types.void(types.int64, types.int64), generate
