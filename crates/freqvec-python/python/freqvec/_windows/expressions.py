"""Windows over Polars expressions, whose statistics are expressions too.

Under `over` and `agg`, Polars would call a function of columns once for each group. So each input
is first imploded to one list a group, and a function of those lists gets all groups in one call.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from .._columns import ColumnLike, is_instance
from .._scalars.libraries import supported
from .base import Windows
from .boxes import Boxes
from .grouped import Grouped
from .imploded import Argument, Call, Imploded
from .question import Statistic
from .rolling import Rolled

# Polars learns the type of a function by calling it on made-up rows. An input that always holds
# this text tells those calls from real ones.
_REAL = "these rows are real"


def has_expression(columns: dict[str, ColumnLike]) -> bool:
    return any(_is_expression(part) for column in columns.values() for part in _parts(column))


class ExpressionWindows(Windows):
    def __init__(self, make: Callable[..., Windows], columns: dict[str, ColumnLike]) -> None:
        self._polars = supported("polars")
        values = columns["values"]
        is_frame = _is_several(values) and all(map(_is_expression, values))
        if not (is_frame or _is_expression(values) or isinstance(values, self._polars.Series)):
            raise TypeError(
                "with Polars expressions, values must be an expression, a list of them or a "
                f"Polars Series, not {type(values).__name__}"
            )
        self._make = make
        self._columns = dict(columns)
        self._is_weighted = columns["weights"] is not None
        if has_expression({"values": values}):
            for name in ("on", "by", "groups", "weights"):
                if name in columns:
                    self._columns[name] = self._by_name(columns[name])

    def groups(self) -> ColumnLike:
        if not isinstance(self._make, Grouped):
            return super().groups()
        by = self._columns["by"]
        fields = [self._keys_of(at, field) for at, field in enumerate(_parts(by))]
        return fields if _is_several(by) else fields[0]

    def _compute(self, statistics: Sequence[Statistic]) -> ColumnLike:
        columns = dict(self._columns)
        for at, statistic in enumerate(statistics):
            each = statistic.each
            columns[f"each {at}"] = self._polars.col(each) if isinstance(each, str) else each
        values = columns["values"]
        is_agg = statistics[0].name is not None
        has_windows = isinstance(self._make, Rolled) and self._make.names is not None
        is_frame = _is_several(values) or ((is_agg or has_windows) and _has_several_outputs(values))
        if is_frame:
            columns["values"] = self._polars.struct(values)
        is_table = is_agg or is_frame or has_windows
        may_be_objects = statistics[0].question.names_values and not is_table
        return self._apply(
            lambda call, _: call.answer(statistics, is_frame),
            lambda call, _: call.no_answers(statistics, is_frame),
            columns,
            may_be_objects,
        )

    def _keys_of(self, at: int, field: ColumnLike) -> ColumnLike:
        # Only the keys matter, so one of them stands in for values of several columns.
        columns = self._columns | {"values": field, "weights": None}
        return self._apply(
            lambda call, name: call.keys(at, name),
            lambda call, _: call.without_rows("values"),
            columns,
            may_be_objects=True,
        )

    def _apply(
        self,
        ask: Callable[[Call, str], Imploded],
        ask_nothing: Callable[[Call, str], ColumnLike],
        columns: dict[str, ColumnLike],
        may_be_objects: bool,
    ) -> ColumnLike:
        """The result takes the name of the values, and there is one for each of their columns.
        `ask_nothing` gives an empty series of its type."""
        polars = self._polars
        boxes = Boxes()
        types: dict[str, ColumnLike] = {}

        def compute(inputs: Sequence[ColumnLike]) -> ColumnLike:
            *series, marker = inputs
            name = series[0].name
            if marker.head(1).to_list() == [[_REAL]]:
                lists = ask(Call(self._make, _evaluated(columns, series, boxes)), name)
                return replace(lists, entries=boxes.pack(lists.entries)).export()
            # Polars asks for the type many times as it plans a query.
            schema = repr([(part.name, part.dtype) for part in series])
            if schema not in types or "Enum" in schema or "Categorical" in schema:
                nothing = [part.clear() for part in series]
                call = Call(self._make, _evaluated(columns, nothing, boxes))
                types[schema] = boxes.pack(ask_nothing(call, name)).implode().alias(name)
            return types[schema].clear(len(series[0]))

        inputs = [*self._imploded(columns, boxes), polars.lit(_REAL).implode()]
        lists = polars.map_batches(inputs, compute, is_elementwise=True)
        result = lists.explode(empty_as_null=False)
        if may_be_objects:
            result = result.map_batches(boxes.unpack, is_elementwise=True)
        values = columns["values"]
        return result if _is_expression(values) else result.alias(values.name)

    def _imploded(self, columns: dict[str, ColumnLike], boxes: Boxes) -> list[ColumnLike]:
        inputs = []
        for name, column in columns.items():
            for part in filter(_is_expression, _parts(column)):
                is_gathered = _is_gathered(name, part)
                if name not in ("on", "starts", "ends", "weights"):
                    part = boxes.packing(part)
                inputs.append((self._polars.struct(part) if is_gathered else part).implode())
        return inputs

    def _by_name(self, column: ColumnLike) -> ColumnLike:
        """As elsewhere in Polars, a string is the name of a column."""
        if isinstance(column, str):
            return self._polars.col(column)
        if isinstance(column, list | tuple) and column:
            return [self._by_name(part) if isinstance(part, str) else part for part in column]
        return column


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


def _is_expression(column: object) -> bool:
    return is_instance(column, "polars", "Expr")


def _is_gathered(name: str, expression: ColumnLike) -> bool:
    """Whether it stands for several keys, which travel together as a struct."""
    return name in ("by", "groups") and _has_several_outputs(expression)


def _has_several_outputs(column: ColumnLike) -> bool:
    return _is_expression(column) and bool(column.meta.has_multiple_outputs())


def _is_several(column: object) -> bool:
    if not isinstance(column, list | tuple) or not column:
        return False
    return _is_expression(column[0]) or is_instance(column[0], "polars", "Series")


def _parts(column: ColumnLike) -> list[ColumnLike]:
    return list(column) if _is_several(column) else [column]
