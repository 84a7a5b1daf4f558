"""A series of events that is spread over the workers of a Dask cluster."""

from __future__ import annotations

import importlib
import pickle
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ._collections.pickling import from_stored, to_stored
from ._collections.series import FreqSeries, read_events
from ._columns import ColumnLike
from ._columns.partitions import hashes_of, partitions_of
from ._scalars.arguments import read_count
from ._scalars.instants import Key
from ._scalars.values import identity

if TYPE_CHECKING:
    from distributed import Client

__all__ = ["ShardedSeries"]


class ShardedSeries:
    """Events ordered by time, as in a FreqSeries, with a shard on each worker of `client`.

    A value's whole count is on one shard, so distinct counts add up and top lists merge. A lost
    worker gives an error, never a partial answer. `timeout` is the seconds to wait for a shard.
    """

    def __init__(self, client: Client, timeout: float = 30) -> None:
        workers = list(client.nthreads())
        if not workers:
            raise ValueError("client has no workers, so there is nowhere to keep a shard")
        futures = [client.submit(_Shard, actor=True, workers=[at], pure=False) for at in workers]
        self.shards = [future.result() for future in futures]
        self._client = client
        self._futures = futures
        self.lengths = [0] * len(workers)
        self.timeout = timeout
        # It holds no events, but takes on the kind of the keys, and refuses any other.
        self._empty = FreqSeries()

    def __len__(self) -> int:
        return sum(self.lengths)

    def extend(self, times: ColumnLike, values: ColumnLike) -> None:
        """Adds events in any order. If any is refused, none is added."""
        keys, distinct, indices = read_events(times, values)
        self._empty._check(keys.named())
        destinations = partitions_of(hashes_of(distinct), len(self.shards))[indices]
        parcels = []
        for destination in range(len(self.shards)):
            rows = np.flatnonzero(destinations == destination)
            used, own_indices = np.unique(indices[rows], return_inverse=True)
            own_keys = replace(keys, ticks=keys.ticks[rows], missing=keys.missing[rows])
            own_values = to_stored([distinct[at] for at in used.tolist()])
            parcels.append((len(rows), _dumps((own_keys, own_values, own_indices))))

        self._empty._extend(keys.named(), [], indices[:0])
        for destination, (count, _) in enumerate(parcels):
            self.lengths[destination] += count
        self._call("extend", [parcel for _, parcel in parcels])

    def nunique(self, start: Key | None = None, end: Key | None = None) -> int:
        """How many different values there are from `start` to just before `end`."""
        return sum(reply.distinct for reply in self._ask(start, end, 0))

    def top_k(
        self, k: int, start: Key | None = None, end: Key | None = None
    ) -> list[tuple[Any, int]]:
        """The `k` most frequent values in that range, with their counts.

        Shards do not know whose value was seen first, so a tie goes to the smallest, and None
        loses. Values that have no order tie by their type and `repr`.
        """
        k = read_count(k, "k")
        entries = [entry for reply in self._ask(start, end, k) for entry in from_stored(reply.top)]
        with suppress(TypeError):
            return sorted(entries, key=_by_count_and_value)[:k]
        return sorted(entries, key=_by_count_and_text)[:k]

    def _ask(self, start: Key | None, end: Key | None, k: int) -> list[_Reply]:
        self._empty.range(start, end)
        parcels = self._call("ask", [_dumps((to_stored([start, end]), k))] * len(self.shards))
        replies: list[_Reply] = list(map(pickle.loads, parcels))
        # Dask may start a lost shard afresh, and an answer without its events would look whole.
        if [reply.length for reply in replies] != self.lengths:
            raise RuntimeError("a shard has lost events, so no answer would be complete")
        return replies

    def _call(self, method: str, parcels: list[bytes]) -> list[bytes]:
        with self._client.as_current():
            pairs = zip(self.shards, parcels, strict=True)
            pending = [getattr(shard, method)(parcel) for shard, parcel in pairs]
            return [reply.result(self.timeout) for reply in pending]


class _Reply(NamedTuple):
    length: int
    distinct: int
    top: list[tuple[Any, int]]
    """With all that tie for the last place."""


class _Shard:
    """Values travel pickled, since Dask's own encoding would turn a tuple into a list."""

    def __init__(self) -> None:
        self._series = FreqSeries()

    def extend(self, parcel: bytes) -> bytes:
        keys, values, indices = pickle.loads(parcel)
        self._series._extend(keys.named(), from_stored(values), indices.astype(np.int32))
        return b""

    def ask(self, parcel: bytes) -> bytes:
        ends, k = pickle.loads(parcel)
        events = self._series.range(*from_stored(ends))
        top = events.top_k(k)
        if top:
            top = events.values_with_frequency(top[-1][1])
        return _dumps(_Reply(len(self._series), events.nunique(), to_stored(top)))


def _dumps(message: object) -> bytes:
    return bytes(importlib.import_module("cloudpickle").dumps(message))


def _by_count_and_value(entry: tuple[Any, int]) -> tuple[int, bool, Any]:
    value, count = entry
    return -count, value is None, identity(value)


def _by_count_and_text(entry: tuple[Any, int]) -> tuple[int, bool, str, str]:
    value, count = entry
    return -count, value is None, type(value).__name__, repr(value)
