"""`simulate` on a two-worker Dask cluster on loopback, against one process: `python -m benchmarks.cluster [seconds]`."""

import sys
from functools import partial

from .speed import seconds  # isort: skip
from distributed import Client, LocalCluster

import sampling_core as sc


def main(wanted: float = 60) -> None:
    run = partial(sc.simulate, sc.design("rao-sampford", sc.example("mu284"), 40), rng=1)
    reps = int(200_000 * wanted / seconds(partial(run, 200_000), 2))
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        alone = seconds(partial(run, reps), 1)
        together = seconds(partial(run, reps, executor=client.get_executor()), 1)
    print(
        f"{reps:,} samples: {alone:.1f} s alone, {together:.1f} s on two workers, {alone / together:.2f} times as fast (1.7)"
    )


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
