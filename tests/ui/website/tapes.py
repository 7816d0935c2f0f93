"""Reads a recorded page back, as player.js does."""

import base64
import gzip
import json
import re


def tape_in(page):
    (packed,) = re.findall(r'id="lab-tape">([^<]*)', page)
    return json.loads(gzip.decompress(base64.b64decode(packed)))


def of_kind(tape, kind):
    return [block for block in tape["blocks"] if block["kind"] == kind]
