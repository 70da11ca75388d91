"""The garbage collector's setting for a process that runs nothing but ferromodel."""

import gc

_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def collect_rarely() -> None:
    """By default, Python's collector goes through every imported object again and again."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
