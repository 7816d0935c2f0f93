"""Reads homework as a course's website does, and marks an answer by the file's own rules."""

import io
import zipfile
from html.parser import HTMLParser
from typing import NamedTuple
from xml.etree import ElementTree


class Page(HTMLParser):
    """Its words, tags and the rows of its tables."""

    def __init__(self, html):
        super().__init__()
        self.words, self.tags, self.rows, self._cell = "", set(), [], False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self._cell = tag in ("td", "th")
        if tag == "tr":
            self.rows.append([])
        elif self._cell:
            self.rows[-1].append("")

    def handle_endtag(self, tag):
        self._cell, self.words = False, self.words + " "

    def handle_data(self, data):
        self.words += data.replace("\u2060", "")
        if self._cell:
            self.rows[-1][-1] += data.replace("\u2060", "")

    def row(self, name):
        return [cell for cells in self.rows if cells[0] == name for cell in cells[1:]]


class Item(NamedTuple):
    question: str
    solution: str
    answers: list
    """In order: a choice's words or a range, whether it is right, and its feedback."""

    def mark(self, given):
        for wanted, is_right, feedback in self.answers:
            if wanted == given if isinstance(wanted, str) else wanted[0] <= given <= wanted[1]:
                return is_right, feedback
        return False, ""


def from_moodle(data):
    """A list of variants for each category."""
    groups = []
    for entry in ElementTree.fromstring(data):
        if entry.get("type") == "category":
            groups.append([])
            continue
        answers = []
        for answer in entry.iter("answer"):
            wanted = Page(answer.findtext("text")).words.strip()
            if entry.get("type") == "numerical":
                off = float("inf") if wanted == "*" else float(answer.findtext("tolerance"))
                middle = 0 if wanted == "*" else float(wanted)
                wanted = (middle - off, middle + off)
            answers.append(
                (wanted, answer.get("fraction") == "100", answer.findtext("feedback/text"))
            )
        groups[-1].append(
            Item(
                entry.findtext("questiontext/text"), entry.findtext("generalfeedback/text"), answers
            )
        )
    return groups


def from_canvas(data):
    """A list of variants for each group."""
    package = zipfile.ZipFile(io.BytesIO(data))
    manifest = ElementTree.fromstring(package.read("imsmanifest.xml"))
    quiz = manifest.find(".//{*}resource[@type='imsqti_xmlv1p2']/{*}file").get("href")
    groups = []
    for group in ElementTree.fromstring(package.read(quiz)).iterfind(".//{*}section/{*}section"):
        assert group.findtext(".//{*}selection_number") == "1"
        groups.append([])
        for item in group.iterfind("{*}item"):
            (scoring,) = item.findall(".//{*}respcondition[{*}setvar]")
            answers = [
                (
                    Page(one.findtext(".//{*}mattext")).words.strip(),
                    one.get("ident") == scoring.findtext(".//{*}varequal"),
                    "",
                )
                for one in item.iterfind(".//{*}render_choice/{*}response_label")
            ] or [
                (
                    [float(scoring.findtext(f".//{{*}}{end}")) for end in ("vargte", "varlte")],
                    True,
                    "",
                )
            ]
            texts = (
                item.findtext(path)
                for path in (
                    "{*}presentation/{*}material/{*}mattext",
                    "{*}itemfeedback//{*}mattext",
                )
            )
            groups[-1].append(Item(*texts, answers))
    return groups
