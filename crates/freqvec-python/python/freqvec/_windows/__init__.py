"""Windows and their statistics: in memory, as Polars expressions, and on Dask."""
