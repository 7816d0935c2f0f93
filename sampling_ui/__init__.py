"""What the pages share: state, charts, views and lessons. Also the command, and the pages that need no server."""

import importlib
import os

# Visitors already run side by side, and threads inside each small matrix product only get in the way.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Whole and first. If two visitors of a cold server began with different parts of it, their imports could deadlock.
importlib.import_module("sampling_core")
