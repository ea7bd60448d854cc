"""Calls a function on many arguments, one after the other or with joblib, and gives each outcome as it comes."""

import inspect
import os
import pickle
import threading
import traceback
from collections.abc import Awaitable, Callable, Iterable, Iterator
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from asyncio import AbstractEventLoop


class Outcome(NamedTuple):
    """What a call returned, or what it raised."""

    key: Any
    value: Any
    error: Exception | None

    def __reduce__(self) -> tuple[Any, ...]:
        """Bring the error back from another process, even if it cannot be pickled as it is."""
        if self.error is None or _survives_pickling(self.error):
            return Outcome, tuple(self)
        arguments = tuple(map(_portable, self.error.args))
        attributes = {name: _portable(value) for name, value in vars(self.error).items()}
        return _with_rebuilt_error, (self.key, type(self.error), arguments, attributes)


def workers_for(n_jobs: int | None) -> int:
    """As in scikit-learn: -1 is for all cores, and None is 1 unless joblib's `parallel_config` says otherwise."""
    if n_jobs == 1 or (n_jobs is None and not find_spec("joblib")):
        return 1
    if not find_spec("joblib"):
        raise ImportError("n_jobs needs joblib. Install it with: pip install joblib")
    from joblib import effective_n_jobs

    return effective_n_jobs(n_jobs)


def outcomes(function: Callable[[Any], Any], calls: Iterable[tuple[Any, Any]], workers: int) -> Iterator[Outcome]:
    """`calls` are keys with their arguments. They are taken only a little ahead of the work."""
    if workers == 1:
        return (_called(function, *call, is_elsewhere=False) for call in calls)
    from joblib import Parallel, delayed
    from joblib.parallel import get_active_backend

    # A back end such as `multiprocessing` gives no value before the last. Joblib's usual processes stand in for it.
    configured, _ = get_active_backend()
    backend = None if configured.supports_return_generator else "loky"
    # One call to a batch, so that no value waits for another.
    parallel = Parallel(workers, backend, return_as="generator_unordered", batch_size=1)
    return parallel(delayed(_called)(function, *call, is_elsewhere=True) for call in calls)


def _called(function: Callable[[Any], Any], key: Any, argument: Any, *, is_elsewhere: bool) -> Outcome:
    try:
        value = function(argument)
        return Outcome(key, _awaited(value) if inspect.isawaitable(value) else value, None)
    except Exception as error:
        if is_elsewhere:
            # A traceback does not survive the way back from another process.
            error.add_note("".join(traceback.format_tb(error.__traceback__)))
        return Outcome(key, None, error)


def _awaited(awaitable: Awaitable[Any]) -> Any:
    import asyncio

    async def wait() -> Any:
        return await awaitable

    future = asyncio.run_coroutine_threadsafe(wait(), _event_loop(os.getpid()))
    try:
        return future.result()
    finally:
        future.cancel()


@cache
def _event_loop(pid: int) -> "AbstractEventLoop":
    """Start one loop for all of a process's calls, since a function may keep connections that are bound to it.

    It has a thread to itself, because a notebook already runs a loop in the caller's.
    """
    import asyncio

    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    return loop


def _after_pickling(value: Any) -> Any:
    from joblib import wrap_non_picklable_objects

    # The wrapper pickles as joblib's processes do, which also takes a class that was defined in a script.
    return pickle.loads(pickle.dumps(wrap_non_picklable_objects([value], keep_wrapper=False)))[0]


def _survives_pickling(error: Exception) -> bool:
    """Unpickling calls an error's class with its `args`, which need not be what that class takes."""
    try:
        return str(_after_pickling(error)) == str(error)
    except Exception:
        return False


def _portable(value: Any) -> Any:
    try:
        return _after_pickling(value)
    except Exception:
        return repr(value)


def _with_rebuilt_error(key: Any, kind: type[Exception], args: tuple[Any, ...], attributes: dict[str, Any]) -> Outcome:
    error = kind.__new__(kind)
    error.args = args
    vars(error).update(attributes)
    return Outcome(key, None, error)
