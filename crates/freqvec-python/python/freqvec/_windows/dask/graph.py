"""Our steps in Dask's queries, which need its private names. It is imported on first use.

Dask puts two series side by side, row for row, only if it finds one source beneath them, and it
looks through few kinds of expression. Otherwise it joins them by label, and labels repeat in each
file. A cumulative aggregation is one of those kinds, so a result with a value for each row is one.
Where Dask would still join it by label, and the divisions are not known, it is refused.

Nothing here counts the partitions until the query is lowered, since Dask may first fuse them.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable
from functools import cached_property, partial
from typing import Any, TypeAlias

import dask
from dask.utils import get_default_shuffle_method

from . import parcels
from .parts import Keys, Layer, Router
from .types import Frame

try:
    from dask._task_spec import Task, TaskRef
    from dask.dataframe.dask_expr._collection import DataFrame, Series, new_collection
    from dask.dataframe.dask_expr._cumulative import CumulativeAggregations
    from dask.dataframe.dask_expr._expr import (
        Assign,
        Blockwise,
        Expr,
        Filter,
        MaybeAlignPartitions,
        Projection,
        _DelayedExpr,
        are_co_aligned,
    )
    from dask.dataframe.dask_expr._shuffle import Shuffle
except ImportError as error:
    raise ImportError(
        f"freqvec cannot keep a result on its rows in dask {dask.__version__} ({error}); "
        "upgrade freqvec, or compute the columns first"
    ) from error

Collection: TypeAlias = Any
_Tasks: TypeAlias = dict[Any, Any]
_Dependents: TypeAlias = dict[str, list[Callable[[], Expr | None]]]
"""Weak references to the steps that use each step, by its name."""


def apart(series: Collection) -> Collection:
    """The same series, safe to read in a query that is optimized twice."""
    return new_collection(_Apart(series.expr))


def row_for_row(values: Collection, source: Collection, layer: Layer, meta: Frame) -> Collection:
    """A series or a frame that lies on the rows of `values`. `layer` is given the keys of both."""
    result = _RowForRow(values.expr, _Unseen(source.expr), layer, meta)
    if not are_co_aligned(result, values.expr):
        raise RuntimeError(
            f"freqvec cannot keep a result on its rows in dask {dask.__version__}; "
            "upgrade freqvec, or compute the columns first"
        )
    return _watched(result)


def are_aligned(first: Collection, second: Collection) -> bool:
    """Whether Dask finds one source beneath both."""
    return bool(are_co_aligned(first.expr, second.expr))


def gathered(sources: list[Collection], layer: Layer, meta: Frame) -> Collection:
    """One partition, made of those of `sources`."""
    return new_collection(_Gathered(layer, meta, *(_Unseen(source.expr) for source in sources)))


def shuffled(frame: Collection, router: Router) -> Collection:
    """Dask's own shuffle, of what `router` makes of each partition, to where its rows say. There
    they are in the order of their places."""
    return new_collection(_Shuffled(frame.expr, router, router(frame._meta, 0, 1)))


def _watched(expression: Expr) -> Collection:
    return (_WatchedSeries if expression.ndim == 1 else _WatchedFrame)(expression)


class _Watched:
    """A result that is still known for one after `persist`, which forgets its source."""

    def optimize(self: Collection, fuse: bool = True) -> Collection:
        return _watched(self.expr.optimize(fuse=fuse))

    def __dask_postpersist__(self: Collection) -> tuple[Callable[..., Collection], tuple[Any, ...]]:
        rebuild, state = new_collection(self.expr).__dask_postpersist__()
        return partial(_rebuilt, rebuild), state


class _WatchedSeries(_Watched, Series):  # type: ignore[misc]
    pass


class _WatchedFrame(_Watched, DataFrame):  # type: ignore[misc]
    def __getitem__(self, key: object) -> Collection:
        return _watched(super().__getitem__(key).expr)

    def __getattr__(self, key: str) -> Any:
        found = super().__getattr__(key)
        return _watched(found.expr) if type(found) is Series else found


def _rebuilt(rebuild: Callable[..., Collection], *state: object) -> Collection:
    return _watched(_Persisted(rebuild(*state).expr))


def _refuse_join_by_label(result: Expr, parent: Expr, dependents: _Dependents) -> None:
    """Follows a result through the steps that keep its rows, until it has joined a frame's."""
    steps = [(result, parent)]
    seen = set()
    while steps:
        child, step = steps.pop()
        if isinstance(step, MaybeAlignPartitions):
            is_one_partition = all(side.npartitions == 1 for side in step.args)
            if not is_one_partition and not all(side.known_divisions for side in step.args):
                raise ValueError(
                    "Dask cannot see that this result of freqvec lies on the same rows as what it "
                    "is combined with, and would join them by labels that may repeat; assign the "
                    "result to the frame that it came from, and persist or repartition after that"
                )
        has_landed = isinstance(step, Assign | Filter) and step.frame._name != child._name
        if isinstance(step, Blockwise) and not has_landed and step._name not in seen:
            seen.add(step._name)
            later = (reference() for reference in dependents.get(step._name, ()))
            steps += [(step, each) for each in later if each is not None]


class _Persisted(Blockwise):  # type: ignore[misc]
    _parameters = ["frame"]

    @staticmethod
    def operation(part: Frame) -> Frame:
        return part

    def _simplify_up(self, parent: Expr, dependents: _Dependents) -> None:
        _refuse_join_by_label(self, parent, dependents)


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

    def _lower(self) -> Expr:
        if type(self.frame) is Projection and self.frame.frame.ndim == 2:
            return _Column(self.frame.frame, self.frame.operand("columns"))
        return self.frame


class _Column(Blockwise):  # type: ignore[misc]
    _parameters = ["frame", "label"]
    operation = operator.getitem

    @property
    def _projection_columns(self) -> list[Hashable]:
        """It claims them all. A frame that was narrowed for its other readers alone could be read
        in another number of partitions than this one."""
        return list(self.frame.columns)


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


class _RowForRow(CumulativeAggregations):  # type: ignore[misc]
    _parameters = ["frame", "source", "layer", "meta"]

    @cached_property
    def _meta(self) -> Frame:
        return self.operand("meta")

    def _lower(self) -> None:
        return None

    def _simplify_up(self, parent: Expr, dependents: _Dependents) -> None:
        _refuse_join_by_label(self, parent, dependents)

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


class _Gathered(Expr):  # type: ignore[misc]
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
        sent = _Sent(self.frame, self.operand("router"), meta)
        return _Received(Shuffle(sent, "_partitions", self.frame.npartitions, True, method), meta)


class _Sent(Blockwise):  # type: ignore[misc]
    _parameters = ["frame", "router", "meta"]

    @cached_property
    def _meta(self) -> Frame:
        meta = self.operand("meta")
        return parcels.wrap(meta, meta)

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


def _send(router: Router, meta: Frame, part: Frame, number: int, count: int) -> Frame:
    return parcels.wrap(router(part, number, count), meta)


def _keys(expression: Expr) -> Keys:
    return [(expression._name, at) for at in range(expression.npartitions)]
