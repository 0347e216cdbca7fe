"""Formulas as configs have them, on arrays. The text is parsed here, and never run as Python."""

import functools
import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NoReturn

import numpy as np

from .errors import InputError, unknown

Values = Mapping[str, Any]
Term = Callable[[Values], Any]

NAME = r"[a-z_][a-z0-9_]*"
_TOKEN = re.compile(rf"(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|{NAME}|\*\*|[<>=!]=|&&|\|\||\S", re.ASCII)


def _folded(pair: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *values: functools.reduce(pair, values)


_TRIGONOMETRIC = "sin cos tan sinh cosh tanh".split()
# By name: the number of arguments, or None for any, and the function.
FUNCTIONS: dict[str, tuple[int | None, Callable[..., Any]]] = {
    **{name: (1, getattr(np, name))
       for name in _TRIGONOMETRIC + "exp sqrt abs sign floor ceil log log2 log10".split()},
    **{f"a{name}": (1, getattr(np, f"arc{name}")) for name in _TRIGONOMETRIC},
    "ln": (1, np.log),
    "sech": (1, lambda value: 1 / np.cosh(value)),
    "erf": (1, np.vectorize(math.erf, otypes=[float])),
    "rint": (1, lambda value: np.floor(value + 0.5)),  # numpy's rounds a half to even
    "atan2": (2, np.arctan2),
    "pow": (2, np.power),
    "mod": (2, np.mod),
    "clamp": (3, lambda value, low, high: np.where(low <= high, np.clip(value, low, high), np.nan)),
    "min": (None, _folded(np.minimum)),
    "max": (None, _folded(np.maximum)),
    "sum": (None, _folded(np.add)),
    "avg": (None, lambda *values: sum(values) / len(values)),
    "hypot": (None, lambda *values: functools.reduce(np.hypot, values, 0.0))}

_COMPARISONS: dict[str, Any] = {"<": np.less, "<=": np.less_equal, ">": np.greater,
                                ">=": np.greater_equal, "==": np.equal, "!=": np.not_equal}
_SIGNS: dict[str, Any] = {"+": np.positive, "-": np.negative}
_HINTS = {"=": "; equality is ==", "&": "; 'and' is &&", ",": "; a number has a decimal point",
          "|": "; 'or' is ||, and in a formula a vector's name is its magnitude"}


def _applied(function: Callable[..., Any], *terms: Term) -> Term:
    # As floats, since numpy's sum of two truths is a truth.
    return lambda values: np.asarray(function(*(term(values) for term in terms)), dtype=float)


class Formula:
    """`names` are its variables, and a call takes their values. Each method of the parser reads
    one level of precedence, from the loosest."""

    def __init__(self, text: str) -> None:
        self.text = " ".join(text.lower().split())
        self.names: list[str] = []
        self._tokens: list[str] = ["", *reversed(_TOKEN.findall(self.text))]
        try:
            self._term = self._choice()
        except RecursionError:
            self._fail("is nested too deeply")
        if self._tokens[-1]:
            self._unexpected()

    def __call__(self, values: Values) -> Any:
        try:
            with np.errstate(all="ignore"):  # both branches of a choice are computed everywhere
                return self._term(values)
        except RecursionError:
            self._fail("is too long")

    def _fail(self, cause: str) -> NoReturn:
        raise InputError(f"the formula '{self.text[:200]}' {cause}") from None

    def _unexpected(self, wanted: str = "") -> NoReturn:
        token = self._tokens[-1]
        if not token:
            self._fail(f"ends where it needs {wanted}")
        self._fail((f"has '{token}' where it needs {wanted}" if wanted else
                    f"has an unexpected '{token}'") + _HINTS.get(token, ""))

    def _take(self, *symbols: str) -> str:
        return self._tokens.pop() if self._tokens[-1] in symbols else ""

    def _require(self, symbol: str) -> None:
        if not self._take(symbol):
            self._unexpected(f"'{symbol}'")

    def _from_the_left(self, operators: Mapping[str, Any], operand: Callable[[], Term]) -> Term:
        term = operand()
        while symbol := self._take(*operators):
            term = _applied(operators[symbol], term, operand())
        return term

    def _choice(self) -> Term:
        condition = self._from_the_left({"||": np.logical_or}, self._conjunction)
        if not self._take("?"):
            return condition
        chosen = self._choice()
        self._require(":")
        return _applied(np.where, condition, chosen, self._choice())

    def _conjunction(self) -> Term:
        return self._from_the_left({"&&": np.logical_and}, self._chain)

    def _chain(self) -> Term:
        """a < b < c is a < b && b < c."""
        left, links = self._sum(), []
        while symbol := self._take(*_COMPARISONS):
            right = self._sum()
            links.append(_applied(_COMPARISONS[symbol], left, right))
            left = right
        return _applied(_folded(np.logical_and), *links) if links else left

    def _sum(self) -> Term:
        return self._from_the_left({"+": np.add, "-": np.subtract}, self._product)

    def _product(self) -> Term:
        return self._from_the_left({"*": np.multiply, "/": np.divide}, self._power)

    def _power(self) -> Term:
        """With its sign: -2^2 is -4."""
        if sign := self._take(*_SIGNS):
            return _applied(_SIGNS[sign], self._power())
        base = self._operand()
        return _applied(np.power, base, self._power()) if self._take("^", "**") else base

    def _operand(self) -> Term:
        if self._take("("):
            inner = self._choice()
            self._require(")")
            return inner
        token = self._tokens[-1]
        if token == "pi" or re.match(r"\.?[0-9]", token):
            number = np.float64(math.pi if self._tokens.pop() == "pi" else token)
            return lambda _: number
        if not re.fullmatch(NAME, token):
            self._unexpected("a number or a name")
        self._tokens.pop()
        if self._take("("):
            return self._call(token)
        if token not in self.names:
            self.names.append(token)
        return lambda values: values[token]

    def _call(self, name: str) -> Term:
        if name not in FUNCTIONS:
            raise unknown("function", name, FUNCTIONS)
        arguments = [self._choice()]
        while self._take(","):
            arguments.append(self._choice())
        self._require(")")
        count, function = FUNCTIONS[name]
        if count not in (None, len(arguments)):
            self._fail(f"gives {name} {len(arguments)} argument(s), but it takes {count}")
        return _applied(function, *arguments)
