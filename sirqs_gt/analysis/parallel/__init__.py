"""Running many settings on threads, processes or a Dask cluster."""
