"""Flow for many videos, stacks or frame folders, on local processes or on a Dask cluster.

Each source gets the folder that `flowfields SOURCE OUTDIR` would write, and either resumes the other.
"""

from ._batch import BatchError, BatchWarning, run
from ._batch_command import main

__all__ = ["BatchError", "BatchWarning", "main", "run"]
