"""Read the rules of a grammar, as the command line and a spec give them."""

import re
from collections.abc import Iterable
from itertools import pairwise

from kernelproof.models.grammars.grammar import (
    CONSTRUCTIONS,
    CYCLE,
    MULTISET,
    POWERSET,
    SEQUENCE,
    SET,
    Construction,
    Expression,
    Grammar,
    Letter,
    Product,
    Reference,
    Union,
)
from kernelproof.models.model import ModelError, marker_named
from kernelproof.models.variables import LENGTH

ATOM = "Z"
MAX_RULES, MAX_TOKENS, MAX_DEPTH, MAX_BOUND = 50, 500, 20, 100
_TOKEN = re.compile(r"[A-Za-z][A-Za-z0-9]*|[0-9]{1,9}|\*\*|\S")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*")


def parse_grammar(texts: Iterable[str], *, labelled: bool = False, own_u: bool = False) -> Grammar:
    """Read rules NAME=EXPRESSION. One text may have several, one after the other.

    >>> parse_grammar(["T = Z*Seq(T, max=2)"]).rules["T"].parts[1]
    Construction(kind='Seq', component=Reference(rule='T'), least=0, most=2)
    """
    split = [(text, _TOKEN.findall(text)) for text in texts]
    pairs = (pair for _, tokens in split for pair in pairwise(tokens))
    names = {name for name, sign in pairs if sign == "="} - {"min", "max"}
    rules: dict[str, Expression] = {}
    for text, tokens in split:
        for name, body in _Parser(text, tokens, names, labelled, own_u).rules():
            if name in rules:
                raise ModelError("grammar", f"two rules define {name}")
            rules[name] = body
    if not 0 < len(rules) <= MAX_RULES:
        raise ModelError("grammar", f"it needs from 1 to {MAX_RULES} rules, such as T=Z*Seq(T)")
    return Grammar(rules, is_labelled=labelled)


class _Parser:
    def __init__(
        self, text: str, tokens: list[str], names: set[str], labelled: bool, own_u: bool
    ) -> None:
        self._text, self._names, self._labelled, self._own_u = text, names, labelled, own_u
        self._rest, self._depth = tokens[::-1], 0

    def _error(self, cause: str) -> ModelError:
        shown = self._text if len(self._text) < 80 else f"{self._text[:60]}…"
        return ModelError("grammar", f"in {shown!r}, {cause}")

    def _takes(self, *tokens: str) -> bool:
        return bool(self._rest and self._rest[-1] in tokens and self._rest.pop())

    def _lacks(self, wanted: str) -> ModelError:
        where = f"before {self._rest[-1]!r}" if self._rest else "at the end"
        return self._error(f"{wanted} is missing {where}")

    def _expect(self, token: str) -> None:
        if not self._takes(token):
            raise self._lacks(repr(token))

    def rules(self) -> list[tuple[str, Expression]]:
        if len(self._rest) > MAX_TOKENS:
            raise self._error(f"there are more than {MAX_TOKENS} symbols")
        found: list[tuple[str, Expression]] = []
        while self._rest or not found:
            if self._rest[-2:-1] != ["="] or self._rest[-1] not in self._names:
                raise self._lacks("'+' or '*'" if found else "NAME=")
            name, _ = self._rest.pop(), self._rest.pop()
            if name in (ATOM, *CONSTRUCTIONS) or not _NAME.fullmatch(name):
                raise self._error(f"{name} cannot name a rule")
            found.append((name, self._union()))
            self._takes(";", ",")
        return found

    def _union(self) -> Expression:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise self._error(f"brackets nest more than {MAX_DEPTH} deep")
        parts = [self._product()]
        while self._takes("+"):
            parts.append(self._product())
        self._depth -= 1
        return Union(tuple(parts)) if parts[1:] else parts[0]

    def _product(self) -> Expression:
        parts = [self._power()]
        while self._takes("*"):
            parts.append(self._power())
        return Product(tuple(parts)) if parts[1:] else parts[0]

    def _power(self) -> Expression:
        base = self._factor()
        if not self._takes("^", "**"):
            return base
        exponent = self._bound()
        return Construction(SEQUENCE, base, exponent, exponent)

    def _bound(self) -> int:
        if not self._rest or not re.fullmatch("[0-9]+", self._rest[-1]):
            raise self._lacks("a whole number")
        if (bound := int(self._rest.pop())) > MAX_BOUND:
            raise self._error(f"{bound} components are past the limit of {MAX_BOUND}")
        return bound

    def _factor(self) -> Expression:
        if self._takes("("):
            inside = self._union()
            self._expect(")")
            return inside
        if not self._rest or not re.fullmatch("[A-Za-z0-9]+", self._rest[-1]):
            raise self._lacks("a class")
        token = self._rest.pop()
        if token.isdigit():
            if not int(token):
                raise self._error("0 has no object; the object of size 0 is 1")
            return int(token)
        if token in CONSTRUCTIONS:
            return self._construction(token)
        if self._rest[-1:] == ["("]:
            known = ", ".join(CONSTRUCTIONS)
            raise self._error(f"{token} is none of {known}, and a product needs its '*'")
        if token == ATOM:
            return Letter(LENGTH)
        if token in self._names:
            return Reference(token)
        if token == LENGTH:
            raise self._error(f"the atom must be a capital {ATOM}")
        if not re.fullmatch("[a-z][0-9]*", token):
            raise self._error(f"no rule defines {token}")
        return Letter(marker_named("grammar", token, self._own_u))

    def _construction(self, kind: str) -> Construction:
        if kind == SET and not self._labelled:
            choices = f"{MULTISET} if components may repeat, and else {POWERSET}"
            raise self._error(f"{SET} is for labelled atoms; take {choices}")
        self._expect("(")
        component, bounds = self._union(), dict[str, int]()
        while self._takes(","):
            if not self._rest or self._rest[-1] not in {"min", "max"} - bounds.keys():
                raise self._lacks("one min= or max=")
            key = self._rest.pop()
            self._expect("=")
            bounds[key] = self._bound()
        self._expect(")")
        least, most = max(bounds.get("min", 0), int(kind == CYCLE)), bounds.get("max")
        if most is not None and most < least:
            raise self._error(f"{kind} has at least {least} components, and at most {most}")
        # Labels make all components differ.
        kind = SET if self._labelled and kind in (MULTISET, POWERSET) else kind
        return Construction(kind, component, least, most)
