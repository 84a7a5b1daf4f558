"""Windows over Polars expressions, whose statistics are expressions too.

Under `over` and `agg`, Polars would call a function of columns once for each group. So each input
is first imploded to one list a group, and a function of those lists gets all groups in one call.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, TypeAlias

from .._columns import ColumnLike, is_instance
from .._scalars.libraries import supported
from .base import Windows
from .grouped import Grouped
from .imploded import Argument, Call, Imploded
from .question import Question

DataTypeExpr: TypeAlias = Any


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
        return self._apply(lambda call, _: call.answer(question), columns, values, dtype)

    def _keys_of(self, at: int, field: ColumnLike) -> ColumnLike:
        # Only the keys matter, so one of them stands in for values of several columns.
        columns = self._columns | {"values": field}
        return self._apply(
            lambda call, name: call.keys(at, name), columns, field, self._type_of(field)
        )

    def _apply(
        self,
        ask: Callable[[Call, str], Imploded],
        columns: dict[str, ColumnLike],
        values: ColumnLike,
        dtype: DataTypeExpr,
    ) -> ColumnLike:
        """The result takes the name of the values, and there is one for each of their columns."""
        inputs = []
        for name, column in columns.items():
            for part in filter(_is_expression, _parts(column)):
                inputs.append(
                    (self._polars.struct(part) if _is_gathered(name, part) else part).implode()
                )
        can_be_empty = _explode_keeps_empty_lists(self._polars.Expr)

        def compute(series: Sequence[ColumnLike]) -> ColumnLike:
            lists = ask(Call(self._make, _evaluated(columns, series)), series[0].name)
            return (lists if can_be_empty else lists.padded()).export()

        lists = self._polars.map_batches(
            inputs, compute, return_dtype=dtype.wrap_in_list(), is_elementwise=True
        )
        result = lists.explode(empty_as_null=False) if can_be_empty else lists.explode().slice(1)
        return result if _is_expression(values) else result.alias(values.name)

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
        return values.dtype.to_dtype_expr()

    def _type_of_answers(self, question: Question, of_values: DataTypeExpr) -> DataTypeExpr:
        polars = self._polars
        is_float = question.gives == "floats" or question.field == "proportion"
        dtype = (polars.Float64 if is_float else polars.Int64).to_dtype_expr()
        if question.gives == "pairs":
            dtype = polars.struct_with_fields({"value": of_values, question.field: dtype})
        elif question.gives == "values":
            dtype = of_values
        return dtype.wrap_in_list() if question.gives_lists else dtype


def _evaluated(columns: dict[str, ColumnLike], series: Sequence[ColumnLike]) -> dict[str, Argument]:
    """The arguments, with each expression's lists in its place."""
    results = iter(series)
    arguments = {}
    for name, column in columns.items():
        parts = []
        for part in _parts(column):
            if not _is_expression(part):
                parts.append([part])
            elif _is_gathered(name, part):
                parts.append(Imploded.read(next(results)).fields())
            else:
                parts.append([Imploded.read(next(results))])
        arguments[name] = parts
    return arguments


@cache
def _explode_keeps_empty_lists(expression: Any) -> bool:
    """Where it makes each a null, every list gets a first entry, which is then dropped."""
    return "empty_as_null" in inspect.signature(expression.explode).parameters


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
