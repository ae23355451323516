"""The arguments of a macro: by \\def's delimiters, or by a signature in the manner of xparse."""

from dataclasses import replace

from kernelproof.latex.expansion.verbatim import BARE, skip_inline
from kernelproof.latex.macros import Macro, Parameter
from kernelproof.latex.tokens import NESTING, SPACE, Stream, Token, is_word, placed, spell

NO_VALUE, TRUE, FALSE = "\\absent argument", "\\BooleanTrue", "\\BooleanFalse"
_PARAMETERS = {f"#{k}": k - 1 for k in range(1, 10)}
# For each kind of argument: its delimiters, or how many follow its letter.
_DELIMITERS: dict[str, tuple[str, ...] | int] = {
    **dict.fromkeys("mgGvlb", ()),
    **dict.fromkeys("oO", ("[", "]")),
    **dict.fromkeys("dDrR", 2),
    "s": ("*",),
    "t": 1,
}
_PROCESSORS = ("\\SplitArgument", "\\SplitList", "\\TrimSpaces", "\\ReverseBoolean")


def body_of(tokens: list[Token]) -> tuple[str, ...]:
    texts: list[str] = []
    for token in tokens:
        if texts and texts[-1] == "#" and (token.text == "#" or "#" + token.text in _PARAMETERS):
            texts[-1] += token.text
        else:
            texts.append(token.text)
    return tuple(texts)


def substituted(
    body: tuple[str, ...], arguments: list[list[Token]], like: Token, limit: int
) -> list[Token]:
    """The body at the place of `like`, with the arguments in it. It is cut off past the limit."""
    found: list[Token] = []
    new, (_, start, end, source) = tuple.__new__, like
    for text in body:
        if text[0] != "#":
            found.append(new(Token, (text, start, end, source)))
        elif _PARAMETERS.get(text, 9) < len(arguments):
            found += arguments[_PARAMETERS[text]] if len(found) <= limit else ()
        else:
            found += placed(like, *("#" if text == "##" else text))
    return found


def without_idle_spaces(texts: tuple[str, ...]) -> tuple[str, ...]:
    """TeX never sees a space after a command that is a word."""
    pairs = zip((SPACE, *texts), texts, strict=False)
    return tuple(text for before, text in pairs if text != SPACE or not is_word(before))


def unbraced(tokens: list[Token]) -> list[Token]:
    """An argument that is one group loses its braces."""
    if len(tokens) < 2 or tokens[0].text != "{":
        return tokens
    depth = 0
    for token in tokens[:-1]:
        if (depth := depth + NESTING.get(token.text, 0)) == 0:
            return tokens
    return tokens[1:-1]


def stripped(tokens: list[Token]) -> list[Token]:
    shown = [i for i, token in enumerate(tokens) if token.text != SPACE]
    return tokens[shown[0] : shown[-1] + 1] if shown else []


def arguments_of(stream: Stream, call: Token, macro: Macro) -> list[list[Token]] | None:
    """Take the arguments of a call, or return None if it does not fit the definition."""
    if macro.signature is not None:
        return _document_arguments(stream, call, macro.signature)
    before, *delimiters = macro.delimiters
    if not all(map(stream.accept, before)):
        return None
    found: list[list[Token]] = []
    for stop in delimiters:
        if macro.default is not None and not found:
            given = stream.optional()
            found.append(placed(call, *macro.default) if given is None else unbraced(given))
        elif stop == ("{",):
            found.append(_before_brace(stream))
        else:
            found.append(unbraced(stream.until(stop)) if stop else stream.argument())
    return found


def signature_of(tokens: list[Token]) -> tuple[Parameter, ...] | None:
    """Parse a list of arguments such as `s O{1} m`. None if it has a kind that we do not know."""
    stream = Stream([token for token in tokens if token.text != SPACE])
    found: list[Parameter] = []
    blank = pending = Parameter("")
    while (token := stream.raw()) is not None:
        kind, count = token.text, len(found)
        if kind == "!":
            pending = replace(pending, follows_at_once=True)
        elif kind == ">":
            inner = Stream(stream.argument())
            processor = tuple(spell(part) for part in iter(inner.argument, []))
            if not processor or processor[0] not in _PROCESSORS:
                return None
            pending = replace(pending, processors=(processor, *pending.processors))
        elif kind == "=":
            stream.argument()
        elif kind in ("e", "E"):
            marks, defaults = stream.argument(), Stream(stream.argument() if kind == "E" else [])
            for mark in marks:
                default = body_of(defaults.argument()) if defaults.peek() else None
                found.append(Parameter("e", (mark.text,), default))
        elif kind == "u":
            found.append(replace(pending, kind=kind, delimiters=body_of(stream.argument())))
        elif kind in _DELIMITERS:
            delimiters = _DELIMITERS[kind]
            if isinstance(delimiters, int):
                delimiters = tuple(spell(stream.argument()) for _ in range(delimiters))
            default = body_of(stream.argument()) if kind.isupper() else None
            found.append(
                replace(pending, kind=kind.lower(), delimiters=delimiters, default=default)
            )
        elif kind != "+":
            return None
        pending = blank if len(found) > count else pending
    return tuple(found)


def _document_arguments(
    stream: Stream, call: Token, signature: tuple[Parameter, ...]
) -> list[list[Token]] | None:
    given: dict[int, list[Token] | None] = {}
    for k, parameter in enumerate(signature):
        if parameter.kind != "e":
            given[k] = _argument(stream, call, parameter)
            if given[k] is None and parameter.kind == "r":
                return None
        elif k not in given:
            given |= _embellishments(stream, signature, k)
    found = [given[k] or placed(call, *[NO_VALUE] * (given[k] is None)) for k in sorted(given)]
    for k, parameter in enumerate(signature):
        if given[k] is None and parameter.default is not None:
            found[k] = substituted(parameter.default, found, call, 100_000)
    for k, parameter in enumerate(signature):
        for processor in parameter.processors if spell(found[k]) != NO_VALUE else ():
            found[k] = _processed(found[k], processor, call)
    return found


def _argument(stream: Stream, call: Token, parameter: Parameter) -> list[Token] | None:
    kind, delimiters = parameter.kind, parameter.delimiters
    may_follow = not (parameter.follows_at_once and stream.peek() == SPACE)
    match kind:
        case "m":
            return stream.argument()
        case "s" | "t":
            return placed(call, TRUE if may_follow and stream.accept(delimiters[0]) else FALSE)
        case "g":
            return stream.until(("}",)) if may_follow and stream.accept("{") else None
        case "l":
            return _before_brace(stream)
        case "u":
            return unbraced(stream.until(delimiters)) if delimiters else []
        case "v":
            last = stream.last or call
            skip_inline(stream, last if last.end > call.end else call, BARE)
            return placed(call, "\\verbatim argument")
        case "b":
            return _environment_body(stream, call.text[1:])
    if may_follow and stream.accept(delimiters[0]):
        return unbraced(_balanced(stream, *delimiters))
    return None


def _embellishments(
    stream: Stream, signature: tuple[Parameter, ...], first: int
) -> dict[int, list[Token] | None]:
    """Scripts such as ^ and _ may come in any order."""
    stop = next((k for k in range(first, len(signature)) if signature[k].kind != "e"), None)
    found: dict[int, list[Token] | None] = dict.fromkeys(range(len(signature))[first:stop])
    for k in [*found] * len(found):
        if found[k] is None and stream.accept(signature[k].delimiters[0]):
            found[k] = stream.argument()
    return found


def _balanced(stream: Stream, opening: str, closing: str) -> list[Token]:
    found, surplus = list[Token](), 1
    while True:
        problems, part, depth = len(stream.problems), stream.until((closing,)), 0
        for token in part:
            depth += NESTING.get(token.text, 0)
            surplus += depth == 0 and token.text == opening
        found += part
        last = stream.last
        surplus -= 1
        if not surplus or last is None or last.text != closing or len(stream.problems) > problems:
            return found
        found.append(last)


def _before_brace(stream: Stream) -> list[Token]:
    found = stream.until(("{",))
    if stream.last is not None and stream.last.text == "{":
        stream.push([stream.last])
    return found


def _environment_body(stream: Stream, name: str) -> list[Token]:
    """All up to the \\end of the environment, which stays to be read."""
    found, depth = list[Token](), 0
    while (token := stream.raw()) is not None:
        if token.text in ("\\begin", "\\end"):
            depth += 1 if token.text == "\\begin" else -1
            if depth < 0:
                stream.push([token])
                stream.last = found[-1] if found else stream.last
                return stripped(found)
        found.append(token)
    if found:
        stream.problems.append((found[0], f"the environment {name} is never closed"))
    return found


def _processed(tokens: list[Token], processor: tuple[str, ...], call: Token) -> list[Token]:
    name, *options = processor
    if name == "\\ReverseBoolean":
        return placed(call, FALSE if spell(tokens) == TRUE else TRUE)
    if name == "\\TrimSpaces" or not options:
        return stripped(tokens)
    items, depth = [list[Token]()], 0
    for token in tokens:
        depth += NESTING.get(token.text, 0)
        if depth == 0 and token.text == options[-1]:
            items.append([])
        else:
            items[-1].append(token)
    if name == "\\SplitArgument" and options[0] in tuple("12345678"):
        items += [placed(call, NO_VALUE)] * (int(options[0]) + 1 - len(items))
    return [t for item in items for t in placed(call, "{", unbraced(stripped(item)), "}")]
