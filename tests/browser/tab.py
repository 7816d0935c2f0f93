"""One tab for many visitors, and its connection to the server.

Starting Streamlit's and Plotly's scripts costs more than most tests do. So they stay running, and a
new visitor is a new connection, which the server cannot tell from a page that was loaded afresh.
"""

from contextlib import contextmanager
from urllib.parse import urlsplit

PROJECTOR = {"width": 1366, "height": 768}
TAPS = """
const start = setInterval, stop = clearInterval;
window.timers = new Map();
window.setInterval = (work, delay) => { const id = start(work, delay); timers.set(id, work); return id; };
window.clearInterval = (id) => { timers.delete(id); stop(id); };

window.line = { socket: null, held: null, forgetful: false };
window.WebSocket = class extends WebSocket {
  constructor(url, protocols) {
    // The third protocol names the session to resume. Without it, the server starts a new one.
    super(url, line.forgetful ? protocols.slice(0, 2) : protocols);
    line.socket = this;
    this.addEventListener("open", () => (line.forgetful = false));
  }
  send(message) { line.held ? line.held.push(message.slice()) : super.send(message); }
  pass(message) { super.send(message); }
};
"""
# The glossary has no fields, charts or clocks, so the last page's are gone once it is on show.
AT_REST = """() => document.title.startsWith("Glossary")
  && document.querySelector("[data-test-script-state=notRunning] .lab-run")
  && !document.querySelector("[data-stale=true]") && !labIsLeaving()"""
# The app remembers the last link that was clicked until its timer has found it idle a few times.
PASS_TIME = "for (let k = 0; k < 10; k++) timers.forEach((work) => work())"
GO_TO_REST = """() => {
  line.held = null;
  history.replaceState(null, "", "/glossary");
  dispatchEvent(new PopStateEvent("popstate"));
}"""


class Line:
    """The connection to the server, on which the browser's requests can be held back."""

    def __init__(self, page):
        self.page = page

    @property
    def held(self):
        return [bytes(message) for message in self.page.evaluate("line.held.map((m) => [...m])")]

    def hold(self):
        self.page.evaluate("line.held = []")

    def pass_one(self):
        self.page.evaluate("line.socket.pass(line.held.shift())")

    def drop_one(self):
        self.page.evaluate("line.held.shift()")

    def release(self):
        self.page.evaluate("line.held.forEach((m) => line.socket.pass(m)); line.held = null")

    def lose_session(self):
        """As when the server has forgotten a visitor who was away. The app then reconnects."""
        self.page.evaluate("line.forgetful = true; line.socket.close()")
        self.page.wait_for_function("!line.forgetful", polling=20)


def is_running(page):
    """Whether this tab has the app's scripts running, and a connection that a test can cut."""
    return page.evaluate("window.line?.socket?.readyState === 1 && 'labIsLeaving' in window")


def come_to_rest(page):
    if not page.evaluate(AT_REST):
        page.evaluate(PASS_TIME)
        page.evaluate(GO_TO_REST)
        page.wait_for_function(AT_REST, polling=20)
    page.evaluate(PASS_TIME)


class Tab:
    def __init__(self, browser, server):
        self.context = browser.new_context(viewport=PROJECTOR, base_url=server.url)
        self.context.set_default_timeout(45_000)
        self.page, self.faults = self.context.new_page(), []
        self.page.add_init_script(TAPS)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", self._note_other_hosts)
        self._devtools = self.context.new_cdp_session(self.page)
        self._home = server.url

    def _note_other_hosts(self, request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", None):
            self.faults.append(request.url)

    @contextmanager
    def visitor(self):
        """Any script error, or request to another host, fails the test. Nothing of the visit is left."""
        self.faults.clear()
        yield self.page
        for other in set(self.context.pages) - {self.page}:
            other.close()
        self._leave()
        self.page.evaluate("localStorage.clear(); sessionStorage.clear(); delete window.labView")
        self.context.clear_cookies()
        self._devtools.send("Page.resetNavigationHistory")
        self.page.set_viewport_size(PROJECTOR)
        self.page.emulate_media(color_scheme="light")
        self.page.mouse.move(0, 0)
        assert not self.faults

    def _leave(self):
        # On a narrow screen the sidebar has folded, and would stay so.
        reusable = self.page.url.startswith(self._home) and self.page.viewport_size == PROJECTOR
        if reusable and is_running(self.page):
            come_to_rest(self.page)
        else:
            self.page.goto(f"{self._home}/_stcore/health")
