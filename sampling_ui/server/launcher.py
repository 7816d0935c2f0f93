"""The `sampling-lab` command."""

import argparse
import socket
import sys
from pathlib import Path


def app_script() -> Path:
    """A wheel carries the app inside this package. A checkout has it one level up."""
    here = Path(__file__).resolve().parents[1]
    return here / "site" / "app.py" if (here / "site").is_dir() else here.parent / "app.py"


def streamlit_arguments(arguments: list[str]) -> list[str]:
    parser = argparse.ArgumentParser(
        prog="sampling-lab", description="Open Sampling Lab in the browser."
    )
    parser.add_argument(
        "--class",
        dest="classroom",
        action="store_true",
        help="let everyone on the local network connect",
    )
    parser.add_argument("--port", type=int, help="the port (default 8501)")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    chosen = parser.parse_args(arguments)
    if chosen.port is not None and not 0 < chosen.port < 65536:
        parser.error("the port must be from 1 to 65535")
    port = chosen.port or (8501 if chosen.classroom else None)
    flags = [f"--server.address={'0.0.0.0' if chosen.classroom else '127.0.0.1'}"]
    if port:
        flags.append(f"--server.port={port}")
    if chosen.no_browser:
        flags.append("--server.headless=true")
    if chosen.classroom:
        # Streamlit's own welcome would ask a service on the internet for this machine's address.
        flags.append("--logger.hideWelcomeMessage=true")
        print(
            f"Serving the local network, without a password. Students open http://{socket.gethostname()}:{port}, "
            "or the same with this machine's IP address. To join a room, they add /join.",
            flush=True,
        )
    return ["run", str(app_script()), *flags]


def main() -> None:
    arguments = streamlit_arguments(sys.argv[1:])
    from streamlit.web import cli

    cli.main(arguments, prog_name="streamlit")
