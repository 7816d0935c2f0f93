"""Markdown and LaTeX as HTML, for pages that have no Streamlit to typeset them."""

from html import unescape
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markdown_it import MarkdownIt

_MARKDOWN = MarkdownIt("commonmark", {"html": False})
_BREAKS_BEFORE = {"=", "≈", "+", "<", ">", "≤", "≥", "⇒"}


def markdown_html(words: str) -> str:
    return f'<div class="lab-prose">{_MARKDOWN.render(words)}</div>'


def formula_html(tex: str) -> str:
    """A browser never wraps MathML, so each piece that may start a line is a formula of its own."""
    if not tex.strip():
        return ""
    whole = convert_to_element(tex, display="block")
    for node in whole.iter():  # the converter leaves entities in the text
        node.text = node.text and unescape(node.text)
    for row in whole.iter("mrow"):
        if len(row) == 1 and row[0].text == ",":  # between thousands, where no space may follow
            row[0].tag = "mn"
        if row.find("mfrac") is not None or row.find("mrow/mfrac") is not None:
            for bracket in row.findall("mo[@fence]"):
                # Only a mathematical font can stretch one, and many phones have none.
                bracket.attrib = {"stretchy": "false", "class": "lab-tall-bracket"}
    pieces = [Element("math", displaystyle="true")]
    for node in whole[0]:
        # A single letter stays with the sign after it.
        if len(pieces[-1]) > 1 and (node.text in _BREAKS_BEFORE or pieces[-1][-1].tag == "mspace"):
            pieces.append(Element("math", displaystyle="true"))
            if node.tag == "mo" and node.text in _BREAKS_BEFORE:
                node.set("form", "infix")
        pieces[-1].append(node)
    written = (tostring(piece, "unicode", short_empty_elements=False) for piece in pieces)
    return f'<div class="lab-math" tabindex="0">{"".join(written)}</div>'
