"""The only module that uses Dask's private names. It is imported when a Dask series is first met.

Dask puts two series side by side, row for row, only if it finds one source beneath them, and it
looks through few kinds of expression. Otherwise it joins them by label, and labels repeat in each
file. A cumulative aggregation is one of those kinds, so a result with a value for each row is one.

Nothing here counts the partitions until the query is lowered, since Dask may first fuse them.
"""

from __future__ import annotations

import operator
from collections.abc import Hashable
from functools import cached_property, partial
from typing import Any, TypeAlias

import dask
from dask.utils import get_default_shuffle_method

from . import parcels
from .parts import Frame, Keys, Layer, Router

try:
    from dask._task_spec import Task, TaskRef
    from dask.dataframe.dask_expr._collection import new_collection
    from dask.dataframe.dask_expr._cumulative import CumulativeAggregations
    from dask.dataframe.dask_expr._expr import Blockwise, Expr, Projection, _DelayedExpr
    from dask.dataframe.dask_expr._shuffle import Shuffle
except ImportError as error:
    raise ImportError(
        f"freqvec cannot keep a result on its rows in dask {dask.__version__} ({error}); "
        "upgrade freqvec, or compute the columns first"
    ) from error

Collection: TypeAlias = Any
_Tasks: TypeAlias = dict[Any, Any]


def apart(series: Collection) -> Collection:
    """The same series, safe to read in a query that is optimized twice."""
    return new_collection(_Apart(series.expr))


def row_for_row(values: Collection, source: Collection, layer: Layer, meta: Frame) -> Collection:
    """A series or a frame that lies on the rows of `values`. `layer` is given the keys of both."""
    return new_collection(_RowForRow(values.expr, _Unseen(source.expr), layer, meta))


def gathered(sources: list[Collection], layer: Layer, meta: Frame) -> Collection:
    """One partition, made of those of `sources`."""
    return new_collection(_Gathered(layer, meta, *(_Unseen(source.expr) for source in sources)))


def shuffled(frame: Collection, router: Router) -> Collection:
    """Dask's own shuffle, of what `router` makes of each partition, to where its rows say. There
    they are in the order of their places."""
    return new_collection(_Shuffled(frame.expr, router, router(frame._meta, 0, 1)))


class _Apart(Blockwise):  # type: ignore[misc]
    """Keeps our reading of a column apart from Dask's own.

    Dask cannot fuse a projection that two parts of a query share. When `persist` or `set_index`
    optimizes the query again, it takes such a projection for the frame's only reader and narrows
    the frame. That renames keys which fused tasks still refer to, and may change the number of
    partitions. So once the columns are chosen, the projection becomes a step that no rule rewrites.
    """

    _parameters = ["frame"]

    @cached_property
    def _meta(self) -> Frame:
        return self.frame._meta

    def __dask_graph__(self) -> _Tasks:
        """It is always lowered before it runs. Dask 2026.1 calls this only to see whether it is
        lazy, and would fail on a step below it that is not lowered yet."""
        return {}

    def _lower(self) -> Expr:
        if type(self.frame) is Projection and self.frame.frame.ndim == 2:
            return _Column(self.frame.frame, self.frame.operand("columns"))
        return self.frame


class _Column(Blockwise):  # type: ignore[misc]
    _parameters = ["frame", "label"]
    operation = operator.getitem

    @property
    def _projection_columns(self) -> list[Hashable]:
        return [self.operand("label")]


class _Unseen(_DelayedExpr):  # type: ignore[misc]
    """A dependency that Dask's rules do not look into.

    So it has no say in which rows a result lies on. And since it uses the values outside any
    predicate, a filter by that result is neither merged with an earlier one nor moved before a sort
    or a shuffle, where the windows would hold other rows.
    """

    _parameters = ["frame"]

    def __str__(self) -> str:
        return f"Unseen({self.frame})"

    @cached_property
    def _name(self) -> str:
        return f"unseen-{self.deterministic_token}"

    @property
    def _meta(self) -> Frame:
        return self.frame._meta

    def _layer(self) -> _Tasks:
        return {}


class _Result(Expr):  # type: ignore[misc]
    def __dask_graph__(self) -> _Tasks:
        """Dask 2026.1 calls this on a result too, before the steps below it are lowered."""
        tasks: _Tasks = Expr.__dask_graph__(self.lower_completely())
        return tasks


class _RowForRow(_Result, CumulativeAggregations):  # type: ignore[misc]
    _parameters = ["frame", "source", "layer", "meta"]

    @cached_property
    def _meta(self) -> Frame:
        return self.operand("meta")

    def _lower(self) -> None:
        return None

    def _simplify_up(self, parent: Expr, dependents: object) -> None:
        return None

    def _layer(self) -> _Tasks:
        values = _keys(self.frame)
        source = _keys(self.operand("source").frame)
        if len(values) != len(source):
            raise ValueError(
                f"Dask reads values in {len(values)} partitions and the other columns in "
                f"{len(source)}; take them from one frame, or persist them first"
            )
        tasks: _Tasks = self.operand("layer")(self._name, [values, source])
        return tasks


class _Gathered(_Result):
    _parameters = ["layer", "meta"]

    @cached_property
    def _meta(self) -> Frame:
        return self.operand("meta")

    def _divisions(self) -> tuple[None, ...]:
        return (None, None)

    def _layer(self) -> _Tasks:
        sources = [_keys(source.frame) for source in self.dependencies()]
        tasks: _Tasks = self.operand("layer")(self._name, sources)
        return tasks


class _Shuffled(Expr):  # type: ignore[misc]
    _parameters = ["frame", "router", "meta"]

    @cached_property
    def _meta(self) -> Frame:
        return self.operand("meta").drop(columns="_partitions")

    def _divisions(self) -> tuple[None, ...]:
        return (None,) * (int(self.frame.npartitions) + 1)

    def _lower(self) -> Expr:
        method = get_default_shuffle_method()
        meta = self.operand("meta")
        sent = _Sent(self.frame, self.operand("router"), meta, method)
        return _Received(Shuffle(sent, "_partitions", self.frame.npartitions, True, method), meta)


class _Sent(Blockwise):  # type: ignore[misc]
    _parameters = ["frame", "router", "meta", "method"]

    @cached_property
    def _meta(self) -> Frame:
        meta = self.operand("meta")
        return parcels.wrap(meta, meta, self.operand("method"))

    def _divisions(self) -> tuple[None, ...]:
        return (None,) * (int(self.frame.npartitions) + 1)

    def _task(self, name: object, index: int) -> Task:
        send = partial(_send, *self.operands[1:])
        return Task(name, send, TaskRef((self.frame._name, index)), index, self.frame.npartitions)


class _Received(Blockwise):  # type: ignore[misc]
    _parameters = ["frame", "meta"]

    @cached_property
    def _meta(self) -> Frame:
        return self.operand("meta").drop(columns="_partitions")

    def _divisions(self) -> tuple[None, ...]:
        return (None,) * (int(self.frame.npartitions) + 1)

    def _task(self, name: object, index: int) -> Task:
        return Task(name, parcels.unwrap, TaskRef((self.frame._name, index)), self.operand("meta"))


def _send(router: Router, meta: Frame, method: str, part: Frame, number: int, count: int) -> Frame:
    return parcels.wrap(router(part, number, count), meta, method)


def _keys(expression: Expr) -> Keys:
    return [(expression._name, at) for at in range(expression.npartitions)]
