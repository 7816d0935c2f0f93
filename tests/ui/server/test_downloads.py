"""How long the web server keeps a file that was made on a click."""

from unittest import mock

from streamlit.runtime.media_file_manager import MediaFileManager
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage

from sampling_ui.server import downloads
from tests.ui.driving import open_page


def test_a_file_outlasts_other_visitors_runs_but_not_for_long():
    open_page("home")
    files = MediaFileManager(MemoryMediaFileStorage("/media"))
    address = files.execute_deferred(files.add_deferred(lambda: b"1,2", "text/csv", "0"))
    name = address.removeprefix("/media/").removesuffix(".csv")

    def after_runs_at(*times):
        for now in times:
            with mock.patch.object(downloads, "monotonic", return_value=now):
                files.remove_orphaned_files()
        return files.read_file(name)

    assert after_runs_at(0, 0.1, 0.2, downloads.GRACE_SECONDS - 1).content == b"1,2"
    assert after_runs_at(downloads.GRACE_SECONDS + 1) is None
