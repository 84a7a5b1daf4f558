"""One interface to the five kinds of column: reading each, and answering in kind."""

from __future__ import annotations

import sys
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

ColumnLike: TypeAlias = Any
"""A pandas or Polars Series, a NumPy array, anything that exports Arrow, or a list."""

Rows: TypeAlias = NDArray[np.int32]
"""A number for each row, or -1 for a null."""

Contents: TypeAlias = "pa.ChunkedArray | list[Any]"


class Column(ABC):
    """A caller's column, with the name of the argument that it came in."""

    def __init__(self, source: ColumnLike, argument: str) -> None:
        self.source = source
        self.argument = argument

    def __len__(self) -> int:
        return len(self.source)

    @abstractmethod
    def contents(self) -> Contents:
        """The rows as Arrow, or as they are if they are Python objects already."""

    @abstractmethod
    def take(self, rows: Rows) -> ColumnLike:
        """A column like this one, of its values at `rows`."""

    @abstractmethod
    def counts(self, counts: Rows) -> ColumnLike:
        """A column like this one, of nullable integers."""

    @abstractmethod
    def like(self, values: list[Any]) -> Column:
        """A column of this kind that holds `values`, and labels its results as this does."""

    @abstractmethod
    def objects(self, rows: Rows) -> list[Any]:
        """The values at `rows`, none of them null, as Python objects."""

    def check_length(self, other: Column) -> None:
        if len(self) != len(other):
            raise ValueError(
                f"{self.argument} has {len(self)} rows, but {other.argument} has {len(other)}"
            )


def as_column(source: ColumnLike, argument: str) -> Column:
    # A library that has not been imported cannot have made the column.
    pandas, polars = sys.modules.get("pandas"), sys.modules.get("polars")
    if pandas and isinstance(source, pandas.Series):
        return _Pandas(source, argument, source.index)
    if pandas and isinstance(source, pandas.Index | pandas.api.extensions.ExtensionArray):
        return as_column(pandas.Series(source), argument)
    if polars and isinstance(source, polars.Series):
        return _Polars(source, argument)
    if isinstance(source, np.ndarray):
        if source.ndim != 1:
            raise ValueError(f"{argument} must have one dimension, not the shape {source.shape}")
        return _NumPy(source, argument)
    if hasattr(source, "__arrow_c_stream__") or hasattr(source, "__arrow_c_array__"):
        return _Arrow(source, argument)
    if isinstance(source, Iterable) and not isinstance(source, str | bytes | Mapping):
        return _List(list(source), argument)
    raise TypeError(
        f"{argument} must be a column: a Series, an array or a list, not {type(source).__name__}"
    )


class _List(Column):
    def contents(self) -> Contents:
        return self.source

    def take(self, rows: Rows) -> list[Any]:
        return [None if row < 0 else self.source[row] for row in rows.tolist()]

    def counts(self, counts: Rows) -> list[int | None]:
        return [None if count < 0 else count for count in counts.tolist()]

    def like(self, values: list[Any]) -> Column:
        return _List(values, self.argument)

    def objects(self, rows: Rows) -> list[Any]:
        return self.take(rows)


class _NumPy(Column):
    def contents(self) -> Contents:
        return _numpy_contents(self.source)

    def take(self, rows: Rows) -> NDArray[Any]:
        source = np.ma.getdata(self.source)
        taken = source[rows] if len(source) else np.zeros(len(rows), source.dtype)
        if taken.dtype.kind == "f":
            taken[taken == 0] = 0
        return _masked(taken, rows < 0)

    def counts(self, counts: Rows) -> NDArray[Any]:
        return _masked(counts.astype(np.int64), counts < 0)

    def like(self, values: list[Any]) -> Column:
        return _NumPy(_numpy_array(values), self.argument)

    def objects(self, rows: Rows) -> list[Any]:
        taken = np.ma.getdata(self.source)[rows]
        # `tolist` would turn the finest units into bare integers.
        return list(taken) if taken.dtype.kind in "mM" else taken.tolist()


class _Pandas(Column):
    def __init__(self, source: ColumnLike, argument: str, index: object) -> None:
        super().__init__(source, argument)
        self.index = index

    def contents(self) -> Contents:
        dtype = self.source.dtype
        if isinstance(dtype, np.dtype):
            return _numpy_contents(self.source.to_numpy())
        try:
            return _chunked(pa.array(self.source.array))
        except (pa.ArrowException, TypeError, OverflowError):
            return list(self.source)

    def take(self, rows: Rows) -> ColumnLike:
        array, dtype = self.source.array, self.source.dtype
        if isinstance(dtype, np.dtype) and dtype.kind in "iub" and (rows < 0).any():
            # NumPy's integers have no null, and floats would round them.
            array = sys.modules["pandas"].array(self.source.to_numpy(dtype.newbyteorder("=")))
        elif isinstance(dtype, np.dtype) and dtype.kind in "fO":
            taken = _NumPy(self.source.to_numpy(), self.argument).take(rows)
            filled = np.ma.getdata(taken)
            filled[rows < 0] = None if dtype.kind == "O" else np.nan
            return self._labelled(filled)
        return self._labelled(array.take(rows, allow_fill=True))

    def counts(self, counts: Rows) -> ColumnLike:
        return self._labelled(
            sys.modules["pandas"].arrays.IntegerArray(counts.astype(np.int64), counts < 0)
        )

    def like(self, values: list[Any]) -> Column:
        series = sys.modules["pandas"].Series(_numpy_array(values), name=self.source.name)
        return _Pandas(
            series.infer_objects() if _are_alike(values) else series, self.argument, self.index
        )

    def objects(self, rows: Rows) -> list[Any]:
        return list(self.source.iloc[rows].tolist())

    def _labelled(self, array: ColumnLike) -> ColumnLike:
        series = sys.modules["pandas"].Series
        return series(array, index=self.index, name=self.source.name, dtype=array.dtype, copy=False)


class _Polars(Column):
    def contents(self) -> Contents:
        if self.source.dtype.is_object() or str(self.source.dtype).endswith("Int128"):
            return list(self.source.to_list())
        return pa.chunked_array(self.source)

    def take(self, rows: Rows) -> ColumnLike:
        taken = self.source.gather(self.counts(rows))
        return taken.set(taken == 0, 0.0) if taken.dtype.is_float() else taken

    def counts(self, counts: Rows) -> ColumnLike:
        return sys.modules["polars"].Series(self.source.name, _arrow_integers(counts))

    def like(self, values: list[Any]) -> Column:
        polars = sys.modules["polars"]
        dtype = None if _are_alike(values) else polars.Object
        return _Polars(polars.Series(self.source.name, values, dtype=dtype), self.argument)

    def objects(self, rows: Rows) -> list[Any]:
        if getattr(self.source.dtype, "time_unit", None) == "ns":
            return _Arrow(self.source, self.argument).objects(rows)
        return list(self.source.gather(rows).to_list())


class _Arrow(Column):
    def __init__(self, source: ColumnLike, argument: str) -> None:
        self.is_chunked = hasattr(source, "__arrow_c_stream__")
        if not isinstance(source, pa.Array | pa.ChunkedArray):
            source = pa.chunked_array(source) if self.is_chunked else pa.array(source)
        super().__init__(_chunked(source), argument)

    def contents(self) -> Contents:
        return self.source

    def take(self, rows: Rows) -> ColumnLike:
        kind = self.source.type
        if pa.types.is_dictionary(kind):
            plain = pa.chunked_array(
                [plain_type(chunk.dictionary).take(chunk.indices) for chunk in self.source.chunks],
                plain_type(pa.array([], kind.value_type)).type,
            )
            taken = plain.take(_arrow_integers(rows)).dictionary_encode()
            return self._shaped(
                self.source.take(_arrow_integers(rows)) if kind.ordered else taken.cast(kind)
            )
        return self._shaped(plain_type(self.source).take(_arrow_integers(rows)).cast(kind))

    def counts(self, counts: Rows) -> ColumnLike:
        return self._shaped(_chunked(_arrow_integers(counts)))

    def like(self, values: list[Any]) -> Column:
        if not _are_alike(values):
            raise TypeError(
                f"{self.argument} is Arrow, which cannot hold modes of mixed types; pass a list"
            )
        array = pa.array(values)
        return _Arrow(_chunked(array) if self.is_chunked else array, self.argument)

    def objects(self, rows: Rows) -> list[Any]:
        return list(self.take(rows).to_pylist())

    def _shaped(self, array: pa.ChunkedArray) -> ColumnLike:
        return array if self.is_chunked else array.combine_chunks()


def plain_type(array: pa.ChunkedArray) -> pa.ChunkedArray:
    """The same values in a type that every Arrow kernel takes, with -0.0 as 0.0."""
    kind = array.type
    if pa.types.is_string_view(kind):
        return array.cast(pa.large_string())
    if pa.types.is_binary_view(kind):
        return array.cast(pa.large_binary())
    if pa.types.is_floating(kind):
        return pc.add(array.cast(pa.float64()), 0.0)
    if isinstance(kind, pa.BaseExtensionType):
        return plain_type(array.cast(kind.storage_type))
    return array


def _chunked(array: pa.Array | pa.ChunkedArray) -> pa.ChunkedArray:
    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])


def _arrow_integers(numbers: Rows) -> pa.Array:
    return pa.array(numbers.astype(np.int64), mask=numbers < 0)


def _masked(array: NDArray[Any], nulls: NDArray[np.bool_]) -> NDArray[Any]:
    return np.ma.MaskedArray(array, nulls) if nulls.any() else array


def _are_alike(values: list[Any]) -> bool:
    return len(set(map(type, values))) <= 1


def _numpy_array(values: list[Any]) -> NDArray[Any]:
    """Of objects, unless a type of NumPy's holds every value exactly."""
    if values and _are_alike(values) and isinstance(values[0], int | float | np.generic):
        array = np.array(values)
        if array.dtype.kind != "f" or not isinstance(values[0], int):
            return array
    return np.fromiter(values, object, len(values))


def _numpy_contents(source: NDArray[Any]) -> Contents:
    array, nulls, kind = np.ma.getdata(source), np.ma.getmaskarray(source), source.dtype.kind
    if kind in "SU" and array.itemsize:
        # Big-endian code points compare as their bytes do.
        raw = np.ascontiguousarray(array, array.dtype.newbyteorder(">"))
        buffers = [
            pa.py_buffer(np.packbits(~nulls, bitorder="little")),
            pa.py_buffer(raw.view(np.uint8)),
        ]
        return _chunked(pa.Array.from_buffers(pa.binary(raw.itemsize), len(raw), buffers))
    if kind in "mM" and np.datetime_data(array.dtype) not in {
        (unit, 1) for unit in ("s", "ms", "us", "ns")
    }:
        unit = np.datetime_data(array.dtype)[0]
        if (kind == "m" and unit in "YM") or unit in ("ps", "fs", "as"):
            return [None if null else value for value, null in zip(array, nulls, strict=True)]
        array = array.astype(f"{kind}8[{unit if unit in ('ms', 'us', 'ns') else 's'}]")
    if kind in "biufmM" and array.itemsize <= 8:
        native = np.require(array, array.dtype.newbyteorder("="), ["C", "A"])
        nulls = nulls | np.isnat(native) if kind in "mM" else nulls
        return _chunked(pa.array(native, mask=nulls if nulls.any() else None))
    return list(np.ma.MaskedArray(array.astype(object), nulls).tolist())
