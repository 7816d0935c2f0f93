"""One colour language, from Okabe and Ito's palette. It works on light and dark backgrounds."""

SELECTED = "#E69F00"
REJECTED = "#D55E00"
OUT_OF_PLAY = "#999999"
TAKE_ALL = "#009E73"
ACTUAL = "#2F8FCB"
TARGET = INK = "ink"
"""Replaced in the browser by the colour of the text."""

PALE = ("rgba(47,143,203,0.32)", "rgba(47,143,203,0.6)")
GAP = "rgba(255,255,255,0.7)"
GRID = "rgba(128,128,128,0.22)"

SERIES = (ACTUAL, SELECTED, TAKE_ALL, "#CC79A7", REJECTED, "#56B4E9", "#B8A800", OUT_OF_PLAY)
DASHES = ("solid", "dash", "dot", "dashdot", "longdash", "longdashdot", "solid", "dash")
SYMBOLS = ("circle", "square", "diamond", "triangle-up", "cross", "x", "star", "triangle-down")

SEQUENTIAL = ("#EEF5FB", "#B5D6EE", "#62A9D9", "#1F6FB2", "#0A2F66")
SEQUENTIAL_ON_EMPTY = ("#8CC0E6", "#62A9D9", "#3A8BC8", "#1F6FB2", "#0A3F86")
"""Where most cells are empty, the smallest value has to stand out from them."""
DIVERGING = ("#0A4A91", "#7DB5DE", "#F4F4F4", "#C9A0D0", "#762A83")


def faint(colour: str, opacity: float = 0.2) -> str:
    return "rgba({},{},{},{})".format(*bytes.fromhex(colour[1:]), opacity)


def brightness(colour: str) -> float:
    red, green, blue = bytes.fromhex(colour[1:])
    return (0.299 * red + 0.587 * green + 0.114 * blue) / 255
