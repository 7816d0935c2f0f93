"""Checks the sums that a formula shows, by doing them."""

import re
from itertools import pairwise

NUMBER = r"\d+(?:\.\d+)?(?:e-?\d+)?"


def numbers_in(words):
    return [float(one.replace(",", "")) for one in re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", words)]


def as_python(latex):
    code = latex.replace("{,}", "").replace(r"\left", "").replace(r"\right", "")
    code = re.sub(r"(\d)\\times 10\^\{(-?\d+)\}", r"\1e\2", code).replace(r"\frac12", "(1/2)")
    code = re.sub(r"\\sqrt\{([^{}]*)\}", r"(\1)**(1/2)", code)
    code = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", code)
    code = code.replace(r"\times", "*").replace("^", "**").strip()
    code = re.sub(r"(?<=[\d)])(\\,)?\(", "*(", code)
    is_a_sum = re.fullmatch(r"[-+*/(). \de]+", code) and code.count("(") == code.count(")")
    return code if is_a_sum else None


def value_and_rounding(code):
    """How far the value may be off, because every number in it is rounded to four digits or more."""
    value, slack = eval(code), 0
    for number in re.finditer(rf"(?<!\*\*){NUMBER}", code):
        nudged = f"{code[: number.start()]}({number[0]}*1.0006){code[number.end() :]}"
        slack += abs(eval(nudged) - value)
    return value, slack


def assert_arithmetic_holds(formula):
    for equation in formula.split(r", \quad"):
        sides = [value_and_rounding(code) for code in map(as_python, equation.split(" = ")) if code]
        for (one, a), (other, b) in pairwise(sides):
            assert abs(one - other) <= a + b + 1e-6, formula
