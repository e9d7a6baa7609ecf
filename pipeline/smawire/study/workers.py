"""Further processes, which share the work with the main one."""

import atexit
import gc
import multiprocessing
import os
import signal
import threading
from concurrent.futures import Executor, ProcessPoolExecutor
from importlib import import_module


def import_all(modules: list[str]) -> None:
    """Import these modules ahead of the task that needs them."""
    for module in modules:
        import_module(module)


def worker_pool(count: int, modules: list[str]) -> Executor:
    """Return a pool of `count` processes, each of which starts at once and imports `modules`.

    If `count` is 0, the pool is an empty stand-in, which must not be given a job.
    """
    if count < 1:
        return Executor()
    # Windows can only spawn a process. Spawning everywhere makes every system take the same path.
    pool = ProcessPoolExecutor(
        max_workers=count,
        mp_context=multiprocessing.get_context("spawn"),
        initializer=_set_up_worker,
        initargs=(gc.get_threshold(),),
    )
    for _ in range(count):
        pool.submit(import_all, modules)
    return pool


def _set_up_worker(gc_thresholds: tuple[int, int, int]) -> None:
    """Make a worker collect garbage as its parent does, ignore Ctrl-C, and end with its parent."""
    gc.set_threshold(*gc_thresholds)
    atexit.register(gc.freeze)  # skips a slow last search for garbage in every library's objects
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_when_parent_ends, daemon=True).start()


def _exit_when_parent_ends() -> None:
    multiprocessing.parent_process().join()  # type: ignore[union-attr]
    os._exit(1)
