"""Further processes, which share the stages with the main one."""

import atexit
import gc
import multiprocessing
import os
import signal
import threading
from concurrent.futures import Executor, ProcessPoolExecutor
from importlib import import_module


def load(*modules: str) -> None:
    """Ahead of the stage that needs them, while there is nothing else to do."""
    for module in modules:
        import_module(module)


def helpers(count: int, *modules: str) -> Executor:
    """Each starts at once, and loads these modules."""
    if count < 1:
        return Executor()  # which is never given a job
    # Spawned, as on Windows, so that every system takes the same path.
    spawn = multiprocessing.get_context("spawn")
    pool = ProcessPoolExecutor(count, spawn, _follow_parent, (gc.get_threshold(),))
    for _ in range(count):
        pool.submit(load, *modules)
    return pool


def _follow_parent(thresholds: tuple[int, int, int]) -> None:
    """Leave Ctrl+C to the parent, and do not outlive it if it is killed."""
    gc.set_threshold(*thresholds)
    atexit.register(gc.freeze)  # spares its exit a sweep through every library's objects
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
