"""Windows over Polars expressions, whose statistics are expressions too.

Under `over` and `agg`, Polars would call a function of columns once for each group. So each input
is first imploded to one list a group, and a function of those lists gets all groups in one call.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, TypeAlias

from .._columns import ColumnLike, is_instance
from .._scalars.libraries import supported
from .base import Windows
from .boxes import Boxes
from .grouped import Grouped
from .imploded import Argument, Call, Imploded
from .question import Question

DataTypeExpr: TypeAlias = Any

_ENTRY = "entry"


def has_expression(columns: dict[str, ColumnLike]) -> bool:
    return any(_is_expression(part) for column in columns.values() for part in _parts(column))


class ExpressionWindows(Windows):
    def __init__(self, make: Callable[..., Windows], columns: dict[str, ColumnLike]) -> None:
        self._polars = supported("polars")
        values = columns["values"]
        if not (_is_expression(values) or isinstance(values, self._polars.Series)):
            raise TypeError(
                "with Polars expressions, values must be an expression or a Polars Series, "
                f"not {type(values).__name__}"
            )
        self._make = make
        self._columns = dict(columns)
        if _is_expression(values):
            for name in ("on", "by", "groups"):
                if name in columns:
                    self._columns[name] = self._by_name(columns[name])

    def groups(self) -> ColumnLike:
        if not isinstance(self._make, Grouped):
            return super().groups()
        by = self._columns["by"]
        fields = [self._keys_of(at, field) for at, field in enumerate(_parts(by))]
        return fields if _is_several(by) else fields[0]

    def _answer(self, question: Question, each: ColumnLike = None) -> ColumnLike:
        values = self._columns["values"]
        columns = self._columns | {
            "each": self._polars.col(each) if isinstance(each, str) else each
        }
        dtype = self._type_of_answers(question, self._type_of(values))

        def ask(call: Call, name: str) -> Imploded:
            return call.answer(question)

        return self._apply(ask, columns, dtype, question.names_values)

    def _keys_of(self, at: int, field: ColumnLike) -> ColumnLike:
        # Only the keys matter, so one of them stands in for values of several columns.
        columns = self._columns | {"values": field}

        def ask(call: Call, name: str) -> Imploded:
            return call.keys(at, name)

        return self._apply(ask, columns, self._type_of(field), names_values=True)

    def _apply(
        self,
        ask: Callable[[Call, str], Imploded],
        columns: dict[str, ColumnLike],
        dtype: DataTypeExpr,
        names_values: bool,
    ) -> ColumnLike:
        """The result takes the name of the values, and there is one for each of their columns."""
        boxes = Boxes()
        can_be_empty = _explode_keeps_empty_lists(self._polars.Expr)

        def compute(series: Sequence[ColumnLike]) -> ColumnLike:
            lists = ask(Call(self._make, _evaluated(columns, series, boxes)), series[0].name)
            lists = replace(lists, entries=boxes.pack(lists.entries))
            if not can_be_empty:
                lists = replace(
                    lists, entries=lists.entries.to_frame(_ENTRY).to_struct(series[0].name)
                )
            return lists.export()

        if not can_be_empty:
            dtype = self._polars.struct_with_fields({_ENTRY: dtype})
        inputs = self._imploded(columns, boxes)
        lists = self._polars.map_batches(
            inputs, compute, return_dtype=dtype.wrap_in_list(), is_elementwise=True
        )
        if can_be_empty:
            result = lists.explode(empty_as_null=False)
        else:
            entries = lists.explode().drop_nulls()
            own = self._polars.self_dtype().struct[_ENTRY]
            result = entries.map_batches(_unwrap, return_dtype=own, is_elementwise=True)
        if names_values:
            result = result.map_batches(boxes.unpack, is_elementwise=True)
        values = columns["values"]
        return result if _is_expression(values) else result.alias(values.name)

    def _imploded(self, columns: dict[str, ColumnLike], boxes: Boxes) -> list[ColumnLike]:
        inputs = []
        for name, column in columns.items():
            for part in filter(_is_expression, _parts(column)):
                is_gathered = _is_gathered(name, part)
                if name not in ("on", "starts", "ends"):
                    part = part.map_batches(boxes.pack, is_elementwise=True)
                inputs.append((self._polars.struct(part) if is_gathered else part).implode())
        return inputs

    def _by_name(self, column: ColumnLike) -> ColumnLike:
        """As elsewhere in Polars, a string is the name of a column."""
        if isinstance(column, str):
            return self._polars.col(column)
        if isinstance(column, list | tuple) and column:
            return [self._by_name(part) if isinstance(part, str) else part for part in column]
        return column

    def _type_of(self, values: ColumnLike) -> DataTypeExpr:
        if _is_expression(values):
            return self._polars.self_dtype().inner_dtype()
        return Boxes().pack(values[:0]).dtype.to_dtype_expr()

    def _type_of_answers(self, question: Question, of_values: DataTypeExpr) -> DataTypeExpr:
        polars = self._polars
        is_float = question.gives == "floats" or question.field == "proportion"
        dtype = (polars.Float64 if is_float else polars.Int64).to_dtype_expr()
        if question.gives == "pairs":
            dtype = polars.struct_with_fields({"value": of_values, question.field: dtype})
        elif question.gives == "values":
            dtype = of_values
        return dtype.wrap_in_list() if question.gives_lists else dtype


def _evaluated(
    columns: dict[str, ColumnLike], series: Sequence[ColumnLike], boxes: Boxes
) -> dict[str, Argument]:
    """The arguments, with each expression's lists in its place."""
    results = iter(series)
    arguments: dict[str, Argument] = {name: [] for name in columns}
    for name, column in columns.items():
        for part in _parts(column):
            if not _is_expression(part):
                arguments[name].append([part])
                continue
            lists = Imploded.read(next(results))
            fields = lists.fields() if _is_gathered(name, part) else [lists]
            arguments[name].append([replace(it, entries=boxes.unpack(it.entries)) for it in fields])
    return arguments


@cache
def _explode_keeps_empty_lists(expression: Any) -> bool:
    """Where it makes each a null, entries travel in a struct, so that only such nulls go."""
    return "empty_as_null" in inspect.signature(expression.explode).parameters


def _unwrap(entries: ColumnLike) -> ColumnLike:
    return entries.struct.field(_ENTRY).alias(entries.name)


def _is_expression(column: object) -> bool:
    return is_instance(column, "polars", "Expr")


def _is_gathered(name: str, expression: ColumnLike) -> bool:
    """Whether it stands for several keys, which travel together as a struct."""
    return name in ("by", "groups") and bool(expression.meta.has_multiple_outputs())


def _is_several(column: object) -> bool:
    if not isinstance(column, list | tuple) or not column:
        return False
    return _is_expression(column[0]) or is_instance(column[0], "polars", "Series")


def _parts(column: ColumnLike) -> list[ColumnLike]:
    return list(column) if _is_several(column) else [column]
