"""Starts the server, for one computer, for a class on the local network, or behind a reverse proxy."""

import argparse
import ipaddress
import os
import socket
from pathlib import Path
from urllib.parse import urlsplit

from . import hosting
from .hosting import PublicAddress

_LOOPBACK = "127.0.0.1"
_USUAL_PORT = 8501


def app_script() -> Path:
    """A wheel carries the app inside this package. A checkout has it one level up."""
    here = Path(__file__).resolve().parents[1]
    return here / "site" / "app.py" if (here / "site").is_dir() else here.parent / "app.py"


def _public(url: str) -> PublicAddress:
    try:
        return PublicAddress.read(url)
    except ValueError as fault:
        raise argparse.ArgumentTypeError(str(fault)) from None


def _ip(address: str) -> str:
    try:
        return str(ipaddress.ip_address(address))
    except ValueError:
        raise argparse.ArgumentTypeError(f"give one IP address, such as {_LOOPBACK}") from None


def options(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="sampling-lab",
        description="Open Sampling Lab in the browser.",
        epilog="sampling-lab export FOLDER writes the procedures and lessons as a website that needs no server.",
    )
    parser.add_argument(
        "--class",
        dest="classroom",
        action="store_true",
        help="let everyone on the local network connect",
    )
    parser.add_argument("--port", type=int, help=f"the port (default {_USUAL_PORT})")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    # Shortened flags were accepted before these came, and --p meant --port.
    parser.add_argument("--p", dest="port", type=int, help=argparse.SUPPRESS)
    behind = parser.add_argument_group("behind a reverse proxy")
    behind.add_argument(
        "--public-url",
        type=_public,
        metavar="URL",
        help="the address that visitors open, such as https://stats.example.edu/lab",
    )
    behind.add_argument(
        "--proxy",
        type=_ip,
        metavar="IP",
        help="the proxy's address: only it is believed about where a visitor comes from",
    )
    behind.add_argument(
        "--listen",
        type=_ip,
        metavar="IP",
        help=f"the address to listen on, if the proxy is on another machine (default {_LOOPBACK})",
    )
    chosen = parser.parse_args(arguments)
    if chosen.port is not None and not 0 < chosen.port < 65536:
        parser.error("the port must be from 1 to 65535")
    if (chosen.proxy or chosen.listen) and not chosen.public_url:
        parser.error("--proxy and --listen go with --public-url")
    if chosen.classroom and chosen.public_url:
        parser.error("leave out --class: with --public-url, a class comes through the proxy")
    return chosen


def streamlit_arguments(chosen: argparse.Namespace) -> list[str]:
    public, is_shared = chosen.public_url, chosen.classroom or chosen.public_url
    # Without a port, Streamlit would take the next free one, where nobody else would look.
    port = chosen.port or (_USUAL_PORT if is_shared else None)
    flags = [f"--server.address={'0.0.0.0' if chosen.classroom else chosen.listen or _LOOPBACK}"]
    if port:
        flags.append(f"--server.port={port}")
    if chosen.no_browser or public:
        flags.append("--server.headless=true")
    if is_shared:
        # Streamlit's own welcome would ask a service on the internet for this machine's address.
        flags.append("--logger.hideWelcomeMessage=true")
    if public:
        flags.append(f"--server.baseUrlPath={public.path.lstrip('/')}")
        flags.append(f"--browser.serverAddress={urlsplit(public.url).hostname}")
    return ["run", str(app_script()), *flags]


def environment(chosen: argparse.Namespace) -> dict[str, str]:
    """The second is Uvicorn's, which would otherwise believe any program on this machine."""
    if not chosen.public_url:
        return {}
    return {hosting.VARIABLE: chosen.public_url.url, "FORWARDED_ALLOW_IPS": chosen.proxy or ""}


def welcome(chosen: argparse.Namespace) -> str:
    port = chosen.port or _USUAL_PORT
    if chosen.public_url:
        return (
            f"Serving {chosen.public_url.url}/ without a password. The proxy must pass its requests, "
            f"with their whole path, to port {port} of {chosen.listen or _LOOPBACK}."
        )
    if chosen.classroom:
        return (
            f"Serving the local network, without a password. Students open http://{socket.gethostname()}:{port}, "
            "or the same with this machine's IP address. To join a room, they add /join."
        )
    return ""


def serve(arguments: list[str]) -> None:
    chosen = options(arguments)
    os.environ |= environment(chosen)
    if words := welcome(chosen):
        print(words, flush=True)
    # Only now, so that a mistake in the arguments is answered at once.
    from streamlit.web import cli

    from . import cookie_check

    cookie_check.install()
    cli.main(streamlit_arguments(chosen), prog_name="streamlit")
