"""Arguments that reach a task as they are."""

from typing import Any


class Sealed:
    """Hides a value from Dask, which would search its lists and tuples for tasks and their names."""

    def __init__(self, value: Any) -> None:
        self.value = value
