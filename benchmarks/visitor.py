"""A visitor who speaks Streamlit's own protocol over loopback, so that a wait is the server's alone."""

import asyncio
import json
import time
from typing import NamedTuple

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect


class Component(NamedTuple):
    identity: str
    fragment: str
    data: str


def line_to(url: str) -> connect:
    return connect(
        f"{url.replace('http', 'ws')}/_stcore/stream",
        subprotocols=None,
        max_size=None,
        proxy=None,
        open_timeout=60,
    )


class Visitor:
    def __init__(self, socket: ClientConnection, page: str, query: str, errors: list[str]) -> None:
        self._socket, self._page, self._query, self._errors = socket, page, query, errors
        self._page_hash = ""
        self.buttons: dict[str, tuple[str, str]] = {}
        # These two hold what the latest run showed.
        self.components: dict[str, Component] = {}
        self.html = ""

    @property
    def tick_seconds(self) -> float | None:
        clock = self.components.get("clock")
        return float(json.loads(clock.data)["seconds"]) if clock else None

    async def rerun(self, button: str | None = None) -> float:
        """Press a button, and return the seconds until the server has finished."""
        message = BackMsg()
        if button:
            identity, message.rerun_script.fragment_id = self.buttons[button]
            message.rerun_script.widget_states.widgets.add(id=identity, trigger_value=True)
        return await self._send(message)

    async def trigger(self, component: Component, event: str, value: object) -> float:
        message = BackMsg()
        message.rerun_script.fragment_id = component.fragment
        message.rerun_script.widget_states.widgets.add(
            id=f"$$STREAMLIT_INTERNAL_KEY_{component.identity}__events",
            json_trigger_value=json.dumps([{"event": event, "value": value}]),
        )
        return await self._send(message)

    async def tick(self) -> float:
        """Let the clock tick, and return the seconds until its next."""
        taken = await self.trigger(self.components["clock"], "tick", True)
        return max((self.tick_seconds or 0) - taken, 0.1)

    async def _send(self, message: BackMsg) -> float:
        request = message.rerun_script
        request.page_name, request.query_string = self._page, self._query
        request.page_script_hash = self._page_hash
        self.components, self.html, start = {}, "", time.perf_counter()
        await self._socket.send(message.SerializeToString())
        while not self._take_in(await asyncio.wait_for(self._socket.recv(decode=False), 60)):
            pass
        return time.perf_counter() - start

    def _take_in(self, data: bytes) -> bool:
        message = ForwardMsg.FromString(data)
        kind, element = message.WhichOneof("type"), message.delta.new_element
        if kind == "navigation":
            self._page_hash = message.navigation.page_script_hash
        elif (component := element.bidi_component).component_name:
            self.components[component.component_name] = Component(
                component.id, message.delta.fragment_id, component.json
            )
        elif element.HasField("button"):
            self.buttons[element.button.label] = element.button.id, message.delta.fragment_id
        elif element.HasField("exception") or (
            element.HasField("alert") and element.alert.format == element.alert.ERROR
        ):
            self._errors.append(element.alert.body or element.exception.message)
        elif not element.html.body.startswith(("<style", "<script")):
            self.html += element.html.body
        return (
            kind == "script_finished"
            and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
        )
