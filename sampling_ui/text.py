"""One escaping function for each medium, so that users' text stays text."""

import html as _html
import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence

from sampling_core.numerics.measure import Measure
from sampling_core.numerics.notation import num

LEGEND = "A figure with ± is simulated, and that is its standard error. One with ≈ is approximate. The others are exact."
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_JOINER = "\u2060"
_FIXED_SPACE = "\u00a0"
_OPERATOR = "[−+=∝≥≤×<>]"
_PYTHON_HINT = re.compile(
    r" \((no_answer|domain|lonely|several_choices|method|clusters|found|new_numbers|label|strata)=.*?\)(?=\.( |$))"
)


def plainly(words: object) -> str:
    """Without the arguments that a program would pass, for which the page has controls."""
    return _PYTHON_HINT.sub("", str(words))


def html(text: object) -> str:
    return _html.escape(str(text))


def markdown(text: object) -> str:
    """Bare addresses become links even when escaped, so an invisible joiner breaks them up."""
    plain = " ".join(str(text).split())
    plain = re.sub(r"(?i)(:(?=\S)|@|www(?=\.))", rf"\1{_JOINER}", plain)
    # Streamlit would also turn ->, --, <= and their like into single signs.
    plain = re.sub(r"([-<>~])(?=[-=>])", rf"\1{_JOINER}", plain)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", plain)


def course_site(text: object) -> str:
    """HTML for Moodle and Canvas, whose filters act on formulas, addresses and blanks even when they are escaped."""
    plain = " ".join(re.sub(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", str(text)).split())
    return html(re.sub(r"(?i)([\\$_@:](?=\S)|www(?=\.))", rf"\1{_JOINER}", plain))


def unbroken(words: str) -> str:
    """Markdown in which no line breaks beside an operator."""
    return re.sub(f" ({_OPERATOR}) ", rf"{_FIXED_SPACE}\1{_FIXED_SPACE}", words)


def unbroken_html(words: str) -> str:
    """HTML in which a formula stays on one line."""
    parts = re.split(rf"((?:[^ ]+ {_OPERATOR} )+[^ ]+|[^ ]+/[^ ]+)", words)
    return "".join(
        f'<span class="lab-formula-in-text">{html(part)}</span>' if place % 2 else html(part)
        for place, part in enumerate(parts)
    )


def plotly(text: object) -> str:
    return _html.escape(str(text), quote=False)


def code(value: object) -> str:
    """A Python literal. Backticks are spelt out, so that they cannot close a code block."""
    return repr(value).replace("`", r"\x60")


def keywords(given: Mapping[str, object]) -> str:
    """The arguments of a call, without those that are None."""
    return ", ".join(f"{name}={code(value)}" for name, value in given.items() if value is not None)


def source(function: Callable[..., object]) -> str:
    """One of our own functions that needs only NumPy, without our names for its types."""
    return re.sub(r"\b(Floats|Ints)\b", "np.ndarray", inspect.getsource(function))


def spreadsheet(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running the cell as a formula."""
    is_formula = text.lstrip()[:1] in tuple("=+-@＝＋－＠") and not re.fullmatch(
        r"[-+]?[\d., ]+", text
    )
    return "'" + text if is_formula or text[:1] in ("\t", "\r") else text


def short(label: str, most: int = 14) -> str:
    """It keeps its end, which is often what tells labels apart."""
    tail = most // 4
    return (
        label if len(label) <= most else f"{label[: most - tail - 1]}…{label[len(label) - tail :]}"
    )


def told_apart(labels: Sequence[str]) -> Sequence[str]:
    """A list picks by its text, so repeated labels get their positions."""
    if len(set(labels)) == len(labels):
        return labels
    return [f"{label} (no. {place})" for place, label in enumerate(labels, 1)]


def figure(value: float, digits: int = 4) -> str:
    if not math.isfinite(value):
        return "–"
    mantissa, _, exponent = num(value, digits).partition("e")
    return mantissa.replace("-", "−") + (
        f"×10{str(int(exponent)).translate(_RAISED)}" if exponent else ""
    )


def with_error(value: float, error: float) -> str:
    """A simulated figure, to the digits that its standard error supports."""
    if not (math.isfinite(value) and math.isfinite(error)) or error <= 1e-13 * abs(value):
        return figure(value)
    decimals = max(0, 1 - math.floor(math.log10(error)))
    if decimals > 7:
        return f"{figure(value, 2)} ± {figure(error, 2)}"
    return f"{value:,.{decimals}f} ± {error:,.{decimals}f}".replace("-", "−")


def interval(low: float, high: float) -> str:
    return f"{figure(low, 5)} to {figure(high, 5)}" if low <= high else "none"


def percent(share: float, decimals: int = 1) -> str:
    return f"{share:.{decimals}%}".replace("-", "−") if math.isfinite(share) else "–"


def written(measure: Measure, scale: float = 1, digits: int = 4) -> str:
    if measure.error is None or not math.isfinite(measure.value):
        rough = measure.approximate and math.isfinite(measure.value)
        return ("≈ " if rough else "") + figure(scale * measure.value, digits)
    return with_error(scale * measure.value, scale * measure.error)
