"""A fresh server on loopback and a Chromium to visit it, for the benchmarks and browser tests."""

import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


class Server(NamedTuple):
    url: str
    pid: int
    log: Path


@contextmanager
def server(
    command: Sequence[str] = (sys.executable, "-m", "sampling_ui"),
    directory: Path = ROOT,
    port: int = 0,
) -> Iterator[Server]:
    port = port or free_port()
    with running([*command, "--no-browser", f"--port={port}"], directory, port) as started:
        yield started


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def running(command: Sequence[str], directory: Path, port: int) -> Iterator[Server]:
    """From when it listens on `port`."""
    with tempfile.TemporaryDirectory() as folder, (log := Path(folder, "log")).open("w") as output:
        process = subprocess.Popen(command, cwd=directory, stdout=output, stderr=output)
        try:
            deadline = time.monotonic() + 90
            while not _listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise RuntimeError(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield Server(f"http://127.0.0.1:{port}", process.pid, log)
        finally:
            process.kill()
            process.wait()


def _listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def noting_steal() -> Iterator[None]:
    """On a virtual machine, waits grow with the processor time that the host gives to others."""
    psutil.cpu_times_percent()
    yield
    times = psutil.cpu_times_percent()
    if stolen := getattr(times, "steal", 0):
        print(
            f"the host withheld {stolen / (100 - times.idle):.0%} of the processor time asked for"
        )


def chromium_path() -> str | None:
    return next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium_path(), args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()
