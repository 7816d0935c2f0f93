"""The command's flags, and what they do to addresses and cookies."""

import socket

import pytest
from uvicorn.middleware.proxy_headers import ProxyHeadersMiddleware

from sampling_ui.classroom import door
from sampling_ui.server import hosting, launcher

PUBLIC = "--public-url=https://Stats.Example.edu:8443/autumn/lab/"


def flags(*arguments):
    return set(launcher.streamlit_arguments(launcher.options(list(arguments))))


def test_only_the_class_flag_and_a_named_address_leave_loopback():
    assert "--server.address=127.0.0.1" in flags() & flags(PUBLIC, "--proxy=10.0.0.2")
    assert {"--server.address=0.0.0.0", "--logger.hideWelcomeMessage=true"} <= flags("--class")
    assert "--server.address=10.0.0.3" in flags(PUBLIC, "--listen=10.0.0.3")
    assert f"http://{socket.gethostname()}:8501" in launcher.welcome(launcher.options(["--class"]))
    assert {"--server.port=9000", "--server.headless=true"} <= flags("--p", "9000", "--no")


@pytest.mark.parametrize(
    ("url", "path", "attributes"),
    [
        ("https://a.example/autumn/lab", "autumn/lab", "Path=/autumn/lab; SameSite=Strict; Secure"),
        ("https://a.example", "", "Path=/; SameSite=Strict; Secure"),
        (
            "http://10.0.0.2:8080/~ann/classroom",
            "~ann/classroom",
            "Path=/~ann/classroom; SameSite=Strict",
        ),
    ],
)
def test_the_public_address_decides_the_path_the_cookies_and_the_qr_code(
    monkeypatch, url, path, attributes
):
    given = f"--public-url={url}/"
    assert {f"--server.baseUrlPath={path}", "--server.port=8501"} <= flags(given)
    monkeypatch.setenv(
        hosting.VARIABLE, launcher.environment(launcher.options([given]))[hosting.VARIABLE]
    )
    assert hosting.cookie_attributes() == attributes
    assert (door.phones_can_reach(), door.page_address()) == (True, f"{url}/join")


@pytest.mark.parametrize("proxy", [None, "127.0.0.1", "10.0.0.2"])
def test_only_the_named_proxy_is_believed(proxy):
    chosen = launcher.options([PUBLIC, *([f"--proxy={proxy}"] if proxy else [])])
    trusted = ProxyHeadersMiddleware(
        None, launcher.environment(chosen)["FORWARDED_ALLOW_IPS"]
    ).trusted_hosts
    believed = [one for one in ("127.0.0.1", "::1", "10.0.0.2", "10.0.0.9") if one in trusted]
    assert believed == ([proxy] if proxy else [])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--public-url=stats.example.edu/lab"], "the whole address"),
        (["--public-url=https://a.example/lab?x=1"], "only the host and the path"),
        (["--public-url=https://ann@a.example"], "only the host and the path"),
        (["--public-url=https://a.example:port"], "Port"),
        (["--public-url=https://a.example/a;b"], "the path may hold only"),
        (["--public-url=https://a.example/../lab"], "the path may hold only"),
        ([PUBLIC, "--proxy=*"], "one IP address"),
        ([PUBLIC, "--class"], "leave out --class"),
        (["--proxy=127.0.0.1"], "go with --public-url"),
    ],
)
def test_a_mistake_in_the_flags_is_refused_with_its_cause(arguments, cause, capsys):
    with pytest.raises(SystemExit):
        launcher.options(arguments)
    assert cause in capsys.readouterr().err
