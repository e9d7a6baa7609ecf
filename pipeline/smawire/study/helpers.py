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


def helpers(count: int) -> Executor:
    if count < 1:
        return Executor()  # which is never given a job
    # Spawned, as on Windows, so that every system takes the same path.
    return ProcessPoolExecutor(
        count, multiprocessing.get_context("spawn"), _follow_parent, (gc.get_threshold(),)
    )


def _follow_parent(thresholds: tuple[int, int, int]) -> None:
    """Leave Ctrl+C to the parent, and do not outlive it if it is killed."""
    gc.set_threshold(*thresholds)
    atexit.register(gc.freeze)  # spares its exit a sweep through every library's objects
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
