"""Every selector of Streamlit's own elements. They are not its public interface, and may change.

Our styles and scripts write `@st(name)` for one of these, `@key(name)` for the element that has our
key `name`, and `@keys(start)` for those whose keys start so. A browser test checks that each matches.
"""

import re
from collections.abc import Callable

# No quotation marks, so that a selector can stand inside a script's string.
SELECTORS = {
    "main": "[data-testid=stMain]",
    "page": "[data-testid=stMainBlockContainer]",
    "header": "[data-testid=stHeader]",
    "toolbar": "[data-testid=stToolbar]",
    "status": "[data-testid=stStatusWidget]",
    "anchor": "[data-testid=stHeaderActionElements]",
    "sidebar": "[data-testid=stSidebar]",
    "sidebar-header": "[data-testid=stSidebarHeader]",
    "stack": "[data-testid=stVerticalBlock]",
    "wrapper": "[data-testid=stLayoutWrapper]",
    "element": ".stElementContainer",
    "empty": ".stEmpty",
    "stale": "[data-stale=true]",
    "heading": "[data-testid=stHeading]",
    "markdown": "[data-testid=stMarkdown]",
    "words": "[data-testid=stMarkdownContainer]",
    "caption": "[data-testid=stCaptionContainer]",
    "label": "[data-testid=stWidgetLabel]",
    "button": ".stButton button",
    "download": ".stDownloadButton button",
    "shortcut": "button kbd",
    "option": "[role=option]",
    "multiselect": ".stMultiSelect",
    "page-link": "[data-testid=stPageLink] a",
    "formula": ".katex-display",
    "formula-body": ".katex-display > .katex",
    "formula-part": ".katex-html > span",
    "formula-source": ".katex annotation",
    "running": "[data-test-script-state=running]",
    "connected": "[data-test-connection-state=CONNECTED]",
    "expander": "[data-testid=stExpander]",
    "expander-body": "[data-testid=stExpanderDetails]",
    "idle": "[data-test-script-state=notRunning][data-test-connection-state=CONNECTED]",
}
PLACEHOLDER = re.compile(r"@(st|keys?)\(([\w-]+)\)")


def keyed(name: str) -> str:
    return f".st-key-{name}"


def keyed_from(start: str) -> str:
    return f"[class*=st-key-{start}]"


def filled_in(source: str) -> str:
    kinds: dict[str, Callable[[str], str]] = {
        "st": SELECTORS.__getitem__,
        "key": keyed,
        "keys": keyed_from,
    }
    return PLACEHOLDER.sub(lambda found: kinds[found[1]](found[2]), source)
