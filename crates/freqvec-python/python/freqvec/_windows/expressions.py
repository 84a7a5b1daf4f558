"""Windows over Polars expressions, whose statistics are expressions too."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from typing import Any

from .._columns import ColumnLike, is_instance
from .arguments import Question
from .base import Windows
from .grouped import Grouped

_BOUNDS = ("starts", "ends")


def has_expression(columns: dict[str, ColumnLike]) -> bool:
    return any(_is_expression(_parts(column)[0]) for column in columns.values())


class ExpressionWindows(Windows):
    """Polars calls back with whole columns, or under `over` and `agg` with each group's."""

    def __init__(self, make: Callable[..., Windows], columns: dict[str, ColumnLike]) -> None:
        self._polars = sys.modules["polars"]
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
        if not isinstance(by, list | tuple):
            return self._apply(lambda windows: windows.groups(), by, self._type_of(by))
        return [self._field_of_groups(at, field) for at, field in enumerate(by)]

    def _answer(self, question: Question) -> ColumnLike:
        values = self._columns["values"]
        dtype = self._polars.Int64.to_dtype_expr()
        if question.names_values:
            dtype = self._type_of(values)
        if question.gives_lists:
            dtype = dtype.wrap_in_list()
        return self._apply(lambda windows: windows._answer(question), values, dtype)

    def _field_of_groups(self, at: int, field: ColumnLike) -> ColumnLike:
        return self._apply(lambda windows: windows.groups()[at], field, self._type_of(field))

    def _apply(
        self, ask: Callable[[Windows], ColumnLike], named_after: ColumnLike, dtype: object
    ) -> ColumnLike:
        # The result takes the name of the first input.
        inputs = [named_after] if _is_expression(named_after) else []
        skipped = len(inputs)
        for column in self._columns.values():
            inputs += filter(_is_expression, _parts(column))

        def compute(series: Sequence[ColumnLike]) -> ColumnLike:
            return ask(self._make(**self._evaluated(series[skipped:])))

        expression = self._polars.map_batches(inputs, compute, return_dtype=dtype)
        return expression if skipped else expression.alias(named_after.name)

    def _evaluated(self, series: Sequence[ColumnLike]) -> dict[str, ColumnLike]:
        """The arguments, with each expression's result in its place."""
        results = iter(series)
        columns = {}
        for name, column in self._columns.items():
            parts = [next(results) if _is_expression(part) else part for part in _parts(column)]
            columns[name] = parts if _is_several(column) else parts[0]
        if "starts" in columns:
            self._broadcast_bounds(columns)
        return columns

    def _broadcast_bounds(self, columns: dict[str, ColumnLike]) -> None:
        """A literal or an aggregate has one row, which stands for every window."""
        groups = columns["by"] if columns["groups"] is None else columns["groups"]
        asked = [columns["starts"], columns["ends"], _parts(groups)[0]]
        lengths = [len(part) for part in asked if isinstance(part, self._polars.Series)]
        count = next((length for length in lengths if length != 1), 1)
        for name in _BOUNDS:
            if _is_expression(self._columns[name]) and len(columns[name]) == 1:
                columns[name] = columns[name].new_from_index(0, count)

    def _by_name(self, column: ColumnLike) -> ColumnLike:
        """As elsewhere in Polars, a string is the name of a column."""
        if isinstance(column, str):
            return self._polars.col(column)
        if isinstance(column, list | tuple) and column:
            return [self._by_name(part) if isinstance(part, str) else part for part in column]
        return column

    def _type_of(self, column: ColumnLike) -> Any:
        if _is_expression(column):
            return self._polars.dtype_of(column)
        return column.dtype.to_dtype_expr()


def _is_expression(column: object) -> bool:
    return is_instance(column, "polars", "Expr")


def _is_several(column: object) -> bool:
    if not isinstance(column, list | tuple) or not column:
        return False
    return _is_expression(column[0]) or is_instance(column[0], "polars", "Series")


def _parts(column: ColumnLike) -> list[ColumnLike]:
    return list(column) if _is_several(column) else [column]
