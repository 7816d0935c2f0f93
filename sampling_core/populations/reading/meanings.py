"""Which words mean yes, no or no answer, and which numbers look like codes for no answer."""

import re

import numpy as np

from ...numerics.arrays import Floats, Ints

PLAIN_YES_AND_NO = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
YES_AND_NO = (
    PLAIN_YES_AND_NO
    | dict.fromkeys(("y", "checked", "oui", "ja", "sí", "si", "sì", "sim", "wahr", "vrai"), 1.0)
    | dict.fromkeys(("n", "unchecked", "non", "nein", "nej", "nee", "não", "falsch", "faux"), 0.0)
)
_NO_ANSWER = re.compile(
    r"(i )?(do not|don'?t|does not|doesn'?t|did not|didn'?t|cannot|can'?t|could not|couldn'?t)"
    r" (know|remember|recall|say|choose|answer|apply|respond|(want|wish) to (say|answer))"
    r"|(i )?(prefers?|preferred|would prefer|(would |'d )?rather|choose) not( to)? (say|answer|respond|disclose)"
    r"|(refus(ed|es|al|e)|declined?)( to (say|answer|respond|state))?|(answer|response) (refused|missing)"
    r"|(system |user )?missing( (value|data|answer))?|unknown|unsure|unanswered|(item )?non ?response"
    r"|no (answer|response|reply|opinion|data|information|idea)|(legitimate |valid )?skip(ped)?|blank"
    r"|not (applicable|answered|asked|available|ascertained|known|sure|stated|reported|recorded"
    r"|specified|in universe)|inapplicable|inap|iap|niu|dk|dnk|na|nr|rf"
    r"|ne sai[st] pas|nsp|refus|sans (objet|réponse)|non réponse|manquant"
    r"|no (sabe|sé|contesta|responde|aplica)|ns|nc|sin respuesta|não (sabe|sei|respondeu|se aplica)"
    r"|weiss nicht|keine (angabe|antwort)|verweigert|trifft nicht zu|weet (ik )?niet|vet (ej|inte|ikke)"
)
_HIGH_CODE = re.compile(r"9+[5-9]|99+\.9+|88+|77+|666+")
_MOST_CODES = 5


def means_no_answer(key: str) -> bool:
    """`key` is an `answer_key`. It may join several, as "don't know/refused" does, or follow its code."""
    if len(key) > 80:
        return False
    text = re.sub(r"^\W*\d+\W+|(?<=\w) ?\(.*\)$", "", key.replace("n/a", "na"))
    parts = [re.sub(r"[^\w']+|_", " ", part).strip() for part in re.split(r"[/,;]| or | - ", text)]
    return all(map(_NO_ANSWER.fullmatch, parts))


def likely_codes(values: Floats, counts: Ints) -> Floats:
    """Of distinct numbers and how often each occurs, those like 99 or -9 that stand apart from the rest."""
    order = np.argsort(values)
    values, counts = values[order], counts[order]
    low = max(_far_above(-values[::-1]), _negative_codes(values, counts))
    rest = values[low:]
    high = _far_above(rest) or _single_digits(rest, counts[low:])
    return np.concatenate([values[:low], rest[len(rest) - high :]])


def _far_above(values: Floats) -> int:
    """How many of the last look like codes, and are over twice as far from zero as any value below."""
    found = 0
    for count in range(1, min(_MOST_CODES, len(values) - 1) + 1):
        code, below = float(values[-count]), float(values[-count - 1])
        if not _HIGH_CODE.fullmatch(f"{code:.15g}"):
            break
        # 99 and 98 are the usual codes, so a 77 or a 96 has to stand further off.
        usual = re.fullmatch(r"[9.]+[89]", f"{values[-1]:.15g}")
        spread = below - max(float(values[0]), -below)
        if code > (2 if usual else 5) * max(abs(below), spread):
            found = count
    return found


def _negative_codes(values: Floats, counts: Ints) -> int:
    """How many of the first are codes such as -1 and -9, in a column that is otherwise never negative."""
    codes, rest = values[values < 0], values[values >= 0]
    if not 0 < len(codes) <= _MOST_CODES or not len(rest):
        return 0
    sizes = [f"{-code:.15g}" for code in codes]
    if not all(size in ("1", "2", "7", "8", "9") or _HIGH_CODE.fullmatch(size) for size in sizes):
        return 0
    repeated = counts[: len(codes)].max() > 1
    if codes[0] <= -8:
        apart = repeated or codes[0] < -9 or not (rest % 1).any()
        return len(codes) if apart and (codes[0] != -8 or repeated) else 0
    # A scale from -2 to 2, or a change, runs through zero without a gap.
    apart = rest[0] >= 5 or (sizes == ["1"] and repeated and (rest[0] > 0 or rest[-1] > 3))
    return len(codes) if apart and len(rest) > 1 else 0


def _single_digits(values: Floats, counts: Ints) -> int:
    """How many of the last are a 7, 8 or 9 beside yes and no, or beside a scale from 1 to 5."""
    if len(values) > 12:
        return 0
    coded = np.isin(values, (7, 8, 9)) | (values >= 97)
    codes, rest = set(values[coded].tolist()), set(values[~coded].tolist())
    if not codes <= {7, 8, 9, 97, 98, 99} or not codes & {8, 9}:
        return 0
    scale = rest <= {1, 2, 3, 4, 5} and 9 in codes and 7 not in codes and counts[coded].sum() > 1
    enough = counts[~coded].sum() >= max(2 * len(rest), counts[coded].sum())
    return len(codes) if enough and (rest in ({0, 1}, {1, 2}) or scale) else 0
