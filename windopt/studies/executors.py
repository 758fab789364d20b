"""Runs pickled trials here, in local processes, or on a Dask cluster. Each yields as they end."""

from collections.abc import Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import nullcontext
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from windopt.errors import InputError, import_extra, note
from windopt.studies.trial import failure, run_trial

Outcomes = Iterator[tuple[int, dict[str, Any]]]
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")}
CONNECT_S = 10


def run_locally(parcels: Sequence[bytes], workers: int) -> Outcomes:
    """Run in processes. If one dies, the runs that were under way are each tried alone."""
    waiting = list(range(len(parcels)))
    while waiting:
        try:
            for k, record in _in_pool(parcels, waiting.copy(), workers):
                waiting.remove(k)
                yield k, record
        except BrokenProcessPool:
            suspects = waiting[:workers]
            del waiting[:workers]
            for k in suspects:
                try:
                    yield from _in_pool(parcels, [k], 1)
                except BrokenProcessPool:
                    yield k, {"error": "Its process died, perhaps for lack of memory."}


def _in_pool(parcels: Sequence[bytes], chosen: list[int], workers: int) -> Outcomes:
    pool = ProcessPoolExecutor(min(workers, len(chosen)), env=_ONE_THREAD)
    try:
        futures = {pool.submit(run_trial, parcels[k]): k for k in chosen}
        for future in as_completed(futures):
            yield futures[future], future.result()
    except BaseException:
        pool.shutdown(kill_workers=True)
        raise
    pool.shutdown()


def run_on_dask(parcels: Sequence[bytes], scheduler: Any) -> Outcomes:
    """Run on a scheduler's address or a client. Dask gives a lost worker's runs to the others."""
    distributed = import_extra("distributed", "dask", "A scheduler")
    try:
        connection = (
            distributed.Client(scheduler, timeout=CONNECT_S, set_as_default=False)
            if isinstance(scheduler, str)
            else nullcontext(scheduler)
        )
    except (OSError, ValueError) as error:
        raise InputError(f"The Dask scheduler at {scheduler} cannot be reached: {error}") from None
    with connection as client:
        if not client.nthreads():
            note("The scheduler has no workers yet; start some with `dask worker ADDRESS`.")
        futures = {
            client.submit(run_trial, parcel, pure=False): k for k, parcel in enumerate(parcels)
        }
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                record = future.result()
            except Exception as error:
                record = failure(error)
            yield futures.pop(future), record
