"""What the web server lets in, and where it keeps it."""

import subprocess
import sys
import tomllib

import pytest

from sampling_core import limits
from sampling_ui.server import launcher, uploads
from tests.ui.driving import ROOT, open_page

COLD_PAGE = """
import asyncio, sys
from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser
from tests.ui.driving import open_page

async def reaches_the_disk(size):
    async def body():
        yield b'--b\\r\\nContent-Disposition: form-data; name="file"; filename="a"\\r\\n\\r\\n'
        yield bytes(size)
        yield b"\\r\\n--b--\\r\\n"

    headers = Headers({"content-type": "multipart/form-data; boundary=b"})
    file = (await MultiPartParser(headers, body()).parse())["file"]
    assert file.size == size
    return file.file._rolled

assert asyncio.run(reaches_the_disk(2 * 2**20))
open_page("plan", view="estimate")
assert "sampling_ui.frames.loading" not in sys.modules
assert not asyncio.run(reaches_the_disk(101 * 2**20))
"""


def test_the_server_lets_in_the_largest_file_that_we_promise():
    beside_the_app = launcher.app_script().parent / ".streamlit" / "config.toml"
    allowed = tomllib.loads(beside_the_app.read_text())["server"]["maxUploadSize"] * 2**20
    assert allowed == max(limits.FILE_BYTES, limits.SURVEY_BYTES) == uploads.LARGEST_BYTES


@pytest.mark.slow
@pytest.mark.parametrize(
    ("page", "view", "megabytes"), [("population", "upload", [50]), ("plan", "estimate", [100, 50])]
)
def test_each_uploader_keeps_its_own_limit(page, view, megabytes):
    uploaders = open_page(page, view=view).get("file_uploader")
    assert [one.proto.max_upload_size_mb for one in uploaders] == megabytes


@pytest.mark.slow
def test_an_upload_stays_in_memory_though_the_population_page_was_never_opened():
    subprocess.run([sys.executable, "-c", COLD_PAGE], cwd=ROOT, check=True)
