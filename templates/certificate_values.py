# Values: more functions, and sequences that rules define, where each index is a number.


def reads(method):
    """Give the Reader a method for one more kind of formula."""
    setattr(Reader, method.__name__, method)
    return method


When, Rising = partial(Formula, "when"), partial(Formula, "rising")
DoubleFactorial = partial(Formula, "double_factorial")
Rounded, Integral = partial(Formula, "rounded"), partial(Formula, "integral")
UNKNOWN = "#a"
# They take rational numbers.
ROUNDINGS = {
    "ceiling": math.ceil,
    "abs": abs,
    "min": min,
    "max": max,
    "mod": lambda n, m: n % m,
    "divides": lambda d, n: int(n % d == 0 if d else n == 0),
    "gcd": lambda *numbers: math.gcd(*(function(x).integer for x in numbers)),
    "lcm": lambda *numbers: math.lcm(*(function(x).integer for x in numbers)),
}


@reads
def rounded(self, name, *arguments):
    return constant(ROUNDINGS[name](*(self.plain(x).fraction for x in arguments)))


@reads
def when(self, condition, then, otherwise):
    return self.read(then if self.plain(condition).integer else otherwise)


@reads
def rising(self, first, count):
    first, count = self.plain(first), self.plain(count).integer
    if count < 0:
        raise ZeroDivisionError("a rising power has a negative exponent")
    return constant(math.prod((first + k for k in range(count)), start=ONE))


@reads
def double_factorial(self, operand):
    if (n := self.plain(operand).integer) < -1:
        raise ZeroDivisionError("the factorial of a negative number")
    return constant(math.prod(range(n, 0, -2)))


@reads
def integral(self, integrand, t, start, end):
    """Of a polynomial."""
    name, start, end = name_of(t), self.plain(start), self.plain(end)
    value = self.where(t, variable(name)).plain(integrand)
    require(not any(name in letters_in(p) for p in value.below), "it integrates a fraction")
    parts = by_power(value.polynomial, name).items()
    found = total((end ** (k + 1) - start ** (k + 1)) * c / (k + 1) for k, c in parts)
    return constant(found / expanded(value.below))


@reads
def term(self, sequence, *subscripts):
    return constant(sequence.value(*(self.plain(x).integer for x in subscripts)))


def with_argument(polynomials, x, argument):
    """The members of a family, with the argument in place of x. A polynomial moves no root."""
    require(not (value_of(argument).below or value_of(argument).roots), "it is no polynomial")
    return replace(polynomials, above=At(polynomials.above, {x: argument}))


class Sequence:
    """A subclass says how a term is `computed`, and lists the `formulas` that this rests on."""

    formulas, first = (), 0

    def __call__(self, *subscripts):
        return Formula("term", self, *subscripts)

    @cached_property
    def value(self):
        return cache(self.computed)

    def require_started(self, n):
        if n < self.first:
            raise ZeroDivisionError("a sequence is used before its start")


@dataclass(eq=False)
class Recurrence(Sequence):
    """It has these `values` from `first` on. For each n from `start` on, the two sides that
    `equation` gives are equal, which fixes the term n + shift."""

    n: Formula
    equation: object
    start: int
    shift: int
    values: list
    first: int = 0

    def __post_init__(self):
        require(self.first + len(self.values) == self.start + self.shift, "a value is missing")
        self.known, self.is_pending = list(map(value_of, self.values)), False

    @cached_property
    def formulas(self):
        left, right = self.equation()
        return [number(left) - right, *self.values]

    def value(self, n):
        self.require_started(n)
        while len(self.known) <= n - self.first:
            require(not self.is_pending, "a recurrence needs later terms")
            at = Reader().where(self.n, function(self.first + len(self.known) - self.shift))
            self.known, self.is_pending = [*self.known, variable(UNKNOWN)], True
            try:
                gap = at.plain(self.formulas[0])
            finally:
                self.known, self.is_pending = self.known[:-1], False
            weights = by_power(gap.polynomial, UNKNOWN)
            require(max(weights, default=0) == 1, "a recurrence does not fix its next term")
            self.known.append(-function(weights.get(0, 0)) / weights[1])
        return self.known[n - self.first]


def first_order(n, equation, value):
    """The sequence with this value at 0. `equation` takes it, and gives the sides for n + 1."""
    return (own := Recurrence(n, lambda: equation(own), start=0, shift=1, first=0, values=[value]))


@dataclass(eq=False)
class Triangle(Sequence):
    """T(0, 0) = 1 and T(n+1, k) = a·T(n, k) + b·T(n, k-1). It is 0 unless 0 <= k <= n."""

    n: Formula
    k: Formula
    a: Formula
    b: Formula

    def weights(self, n, k):
        return map(Reader().where(self.n, n).where(self.k, k).plain, (self.a, self.b))

    def computed(self, n, k):
        self.require_started(n)
        if not (n and 0 <= k <= n):
            return function(int(n == k == 0))
        a, b = self.weights(function(n - 1), function(k))
        return a * self.value(n - 1, k) + b * self.value(n - 1, k - 1)


@dataclass(eq=False)
class ByRules(Sequence):
    """An array. `rules` takes what to write for other entries, and gives conditions with values.

    The first condition that holds gives the value. If the array `is_padded`, a rule takes an
    entry that has none to be 0.
    """

    indices: list
    rules: object
    is_padded: bool
    otherwise: Formula = number(1) / 0

    @cached_property
    def padded(self):
        return replace(self, is_padded=False, otherwise=0) if self.is_padded else self

    @cached_property
    def formulas(self):
        return [self.rules(self.padded)]

    def entry(self, other_entry, *subscripts):
        found = self.otherwise
        for condition, value in reversed(self.rules(other_entry)):
            found = When(condition, value, found)
        return abbreviation(self.indices, found)(*subscripts)

    def computed(self, *subscripts):
        return Reader().plain(self.entry(self.padded, *subscripts))


@dataclass(eq=False)
class Arithmetic(Sequence):
    """A function of the positive integers, by its name in SymPy."""

    name: str
    first = 1

    def computed(self, n):
        self.require_started(n)
        return function(int(getattr(sympy, self.name)(n)))


def inside_of(thing, with_sequences=True):
    """A formula and all that it is made of, down to the definitions of its names."""
    pending, seen = [thing], {}
    while pending:
        if id(thing := pending.pop()) in seen:
            continue
        seen[id(thing)] = thing
        if isinstance(thing, Formula):
            yield thing
            pending += thing.parts
        elif isinstance(thing, Sequence) and with_sequences:
            pending += thing.formulas
        elif isinstance(thing, Members) and with_sequences:
            forms = [value_of(half) for half in (thing.above, thing.below or 0)]
            pending += map(letter, set().union(*(f.letters for f in forms)) - {name_of(thing.t)})
        elif isinstance(thing, dict | list | tuple):
            pending += thing.values() if isinstance(thing, dict) else thing


@cache
def letters_of(formula):
    """The letters on which it may depend."""
    if not isinstance(formula, Formula) or formula.kind in (
        "letter",
        "term",
        "member",
        "matrix",
        "branch",
    ):
        return {name_of(part) for part in inside_of(formula) if part.kind == "letter"}
    images = formula.parts[-1] if isinstance(formula.parts[-1], dict) else {}
    parts = (part for part in formula.parts if isinstance(part, Formula))
    own = set().union(*map(letters_of, parts)) - set(map(name_of, images))
    return own.union(*map(letters_of, images.values()))


def is_free(formula, indices):
    """The indices mean nothing inside a name."""
    if not isinstance(formula, Formula):
        return not isinstance(formula, dict) or all(is_free(x, indices) for x in formula.values())
    if formula.kind == "letter":
        return name_of(formula) not in indices
    return all(is_free(part, indices) for part in formula.parts[formula.kind == "named" :])


def kind_of(formula):
    """Its kind and its parts, for a `match`."""
    if isinstance(formula, int):
        return "number", formula
    return kind_of(*formula.parts) if formula.kind == "read" else (formula.kind, formula.parts)


def require_range_covered(indices, bounds, cells):
    """Each point at which no bound is negative lies in one of the cells."""
    names = [name_of(index) for index in indices]
    require(len(names) <= len(CASE_COUNTERS), "it has too many indices")
    require(all(cell.keys() == set(names) for cell in cells), "a case lacks an index")
    forms = [form for cell in cells for form in cell.values()]
    require(all(whole(f).letters <= {*CASE_COUNTERS} for f in forms), "a bad case")
    signs = [(variable(n), -variable(n) - 1) for n in CASE_COUNTERS[: len(names)]]
    for orthant in itertools.product(*signs):
        cone = dict(zip(names, orthant, strict=True))
        require_cover(cells, cone, lambda part: map(Reader(part).plain, bounds))


def cell_from(corner, bounds):
    """All points from a corner on, as forms in the counters. The range must lie within them."""
    starts = zip(corner.items(), CASE_COUNTERS, strict=False)
    cell = {name_of(index): variable(counter) + first for (index, first), counter in starts}
    require_range_covered(corner, bounds, [cell])
    return cell
