"""Builds and searches sharded indexes on a Dask cluster whose workers share the client's storage.

Dask does the scheduling, and runs again elsewhere whatever a lost worker was doing.
"""

from ._build import build
from ._index import ClusterIndex

__all__ = ["ClusterIndex", "build"]
