"""What a letter customarily stands for. A meaning from the paper or the spec comes first."""

# Small variables, which are never whole numbers.
SERIES_LETTERS = frozenset("zxtuvwyq")
# The variable that marks the length, the commonest first.
LENGTHS = ("z", "x", "t")
# The variable that marks the last level of a path.
LEVELS = ("u",)
# These stay variables where they stand alone on a left side, as in x = v/(1+v)².
NEVER_NAMES = frozenset(LENGTHS[:2])
# The parameter of a substitution such as x = v/(1+v)², the likeliest first.
PARAMETERS = ("v", "u", "s", "t", "y", "q")
# The letters of y(x), where y may be a function although it has no brackets.
DEPENDENT, INDEPENDENT = "y", "x"
# Whole numbers, so that k = n + 1 names a case and abbreviates nothing.
INDEX_LETTERS = frozenset((*"ijklmnN", "\\ell"))
# Every reader takes these for whole numbers. Of any other index, a verdict says that we did.
WHOLE_NUMBERS = INDEX_LETTERS | {"K", "M"}
# The index that grows in an O-term.
GROWING = frozenset("nN")
FUNCTION_LETTERS = frozenset("fgh")
# These have no derivatives, so x^{(n)} may be a rising factorial.
NUMBER_LETTERS = INDEX_LETTERS | {*"abcrtxz", "\\alpha", "\\beta"}
# A bracket after one of these is a factor, and no argument.
NEVER_FUNCTIONS = frozenset((*"zxnkmji", "\\pi"))
# Euler's number, unless the paper gives the letter a meaning.
EULER = ("e", "\\mathrm{e}")
# Beside a matrix, and with no other meaning.
IDENTITY = frozenset(("I", "\\mathbf{I}", "\\mathbb{I}"))
# With a number below, and after a matrix.
UNIT_VECTORS = frozenset(("e", "\\mathbf{e}", "\\boldsymbol{e}", "\\vec{e}"))
# Before a pair of series, in a paper on Riordan arrays.
RIORDAN = frozenset(("R", "\\mathcal{R}"))
# Under ∮, these run through a whole period.
ANGLES = ("\\phi", "\\varphi", "\\theta", "\\vartheta")
# Vectors and matrices are written so.
BOLD = ("\\mathbf", "\\boldsymbol", "\\vec")
# With no meaning, these may not commute.
PERMUTATIONS = ("\\sigma", "\\tau")
# As the index of a sum, it may run over the primes alone.
PRIME = "p"
# The base of the q-analogues.
NOME = "q"
# As the exponent of a matrix.
TRANSPOSED = ("T", "\\top", "\\mathsf{T}")
# The fonts of the letters that stand for classes of objects.
CLASS_FONTS = ("\\mathcal", "\\mathscr", "\\mathfrak")
# Where a paper defines them so: operators with a power, as in Σ^r n^m, and differences.
OPERATORS = ("\\Sigma",)
DIFFERENCES = ("\\Delta", "\\delta", "\\nabla")
