"""The manual's own service and nginx configuration, moved to loopback and a folder of their own."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from benchmarks import serving

HOST = "stats.localhost"
"""Chromium resolves it to loopback by itself, and the server does not know it for its own."""
NGINX = shutil.which("nginx", path=f"{os.environ.get('PATH', '')}{os.pathsep}/usr/sbin")
MANUAL = (serving.ROOT / "docs" / "hosting.md").read_text(encoding="utf-8")


def block(language):
    (found,) = re.findall(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)
    return found


def replaced(text, changes):
    for old, new in changes.items():
        assert old in text, old
        text = text.replace(old, str(new))
    return text


@contextmanager
def app(public_port):
    (command,) = re.findall("^ExecStart=(.*)", block("ini"), re.MULTILINE)
    changes = {
        "/opt/sampling-lab/bin": shlex.quote(str(Path(sys.executable).parent)),
        "stats.example.edu": f"{HOST}:{public_port}",
        " --port 8501": "",  # `server` gives it a free one
    }
    with serving.server(shlex.split(replaced(command, changes))) as server:
        yield server
        assert "Traceback" not in server.log.read_text()


@contextmanager
def nginx(folder, public_port, app_url, more=""):
    """Serves `folder / "www"` beside the app. `more` is added to the app's location."""
    (folder / "www").mkdir()
    certificate = (
        f"req -x509 -newkey rsa:2048 -nodes -subj /CN={HOST} -out fullchain.pem -keyout privkey.pem"
    )
    subprocess.run(["openssl", *certificate.split()], cwd=folder, check=True, capture_output=True)
    changes = {
        "listen 443": f"listen 127.0.0.1:{public_port}",
        "/etc/ssl/stats.example.edu": folder,
        "stats.example.edu": HOST,
        "/var/www/html": folder / "www",
        "http://127.0.0.1:8501;": f"{app_url};{more}",
    }
    # In place of Debian's nginx.conf. The folders for uploads and answers are files, so a write to them would fail.
    spools = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "spool").touch()
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
        f"http {{ access_log off; include /etc/nginx/mime.types; {''.join(f'{one}_temp_path {folder}/spool;' for one in spools)}\n"
        f"{replaced(block('nginx'), changes)}}}"
    )
    with serving.running(
        [NGINX, "-e", "stderr", "-c", f"{folder}/nginx.conf"], folder, public_port
    ):
        yield f"https://{HOST}:{public_port}"
