"""`simulate` on a two-worker Dask cluster on loopback, against one process: `python -m benchmarks.cluster [seconds]`."""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from .speed import seconds  # isort: skip
import dask
from distributed import Client, LocalCluster

import sampling_core as sc

QUIET = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.tick.interval": "1s",
}
"""Dask's own monitors take a good part of a core."""


def main(wanted: float = 60) -> None:
    run = partial(sc.simulate, sc.design("rao-sampford", sc.example("mu284"), 40), rng=1)
    reps = int(200_000 * wanted / seconds(partial(run, 200_000), 2))
    alone = seconds(partial(run, reps), 1)
    print(f"{reps:,} samples take {alone:.0f} s in one process. Times as fast (1.7):")
    for name, settings in (("Dask as installed", {}), ("Dask without its monitors", QUIET)):
        with (
            dask.config.set(settings),
            LocalCluster(
                n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
            ) as cluster,
            Client(cluster) as client,
        ):
            print(
                f"{name}: {alone / seconds(partial(run, reps, executor=client.get_executor()), 1):.2f}"
            )
    with ProcessPoolExecutor(2) as pool:
        print(f"a process pool: {alone / seconds(partial(run, reps, executor=pool), 1):.2f}")


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
