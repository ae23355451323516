"""How far macros may expand, so that no paper can keep the reader busy without end."""

from kernelproof.errors import LimitError
from kernelproof.latex.tokens import Token

MAX_EXPANSION = 50_000
MAX_STYLE_EXPANSION = 400_000
MAX_TOTAL_EXPANSION = 2_000_000
# A loop on a test that we cannot decide opens one conditional after another.
MAX_CONDITIONALS = 40


class Budget:
    """Each expansion is charged to the outermost macro call in the source that it comes from."""

    def __init__(self) -> None:
        self.total = self._spent = 0
        self._call: Token | None = None
        # How many groups and conditionals were open before that call.
        self.depths = 0, 0

    def is_in_call(self, token: Token) -> bool:
        call = self._call
        return (
            call is not None
            and token.source is call.source
            and call.start <= token.start < call.end
        )

    def open(self, call: Token, groups: int, conditionals: int) -> None:
        if not self.is_in_call(call):
            self._call, self._spent, self.depths = call, 0, (groups, conditionals)

    def close(self) -> None:
        self._call = None

    def allows(self, call: Token, size: int, conditionals: int) -> bool:
        self.total += size + 1
        if self.total > MAX_TOTAL_EXPANSION:
            cause = f"macros expand to more than {MAX_TOTAL_EXPANSION} tokens"
            raise LimitError(f"{call.place}: {cause}")
        if self._call is None or not self.is_in_call(call):
            return True
        self._spent += size + 1
        # A long argument may pass through a few macros.
        allowed = MAX_EXPANSION + 4 * (self._call.end - self._call.start)
        return self._spent <= allowed and conditionals - self.depths[1] < MAX_CONDITIONALS
