import gc
import os

# Several test processes share the cores, and small matrices gain nothing from threads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The workers keep freed arrays for the next test, and do not ask the system for the pages again.
os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(2**25))
os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(2**28))


def pytest_collection_finish():
    # The modules and the tests stay to the end, so the collector need not go through them again.
    gc.freeze()
    gc.set_threshold(20_000)
