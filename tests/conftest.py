import gc
import os

import pytest

# Several test processes share the cores, and small matrices gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The workers keep freed arrays for the next test, and do not ask the system for the pages again.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))


def pytest_collection_finish():
    # The modules and the tests stay to the end, so the collector need not go through them again.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def shared_sums(request):
    """Not for a test that changes the library's constants, which could change the sums."""
    from tests.sharing import SHARED  # NumPy must be imported after the settings above

    with pytest.MonkeyPatch.context() as patch:
        if "monkeypatch" not in request.fixturenames:
            for kind, name, method in SHARED:
                patch.setattr(kind, name, method)
        yield
