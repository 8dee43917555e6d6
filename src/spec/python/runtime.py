#!/usr/bin/env python3
"""An input validator that jury made from a description: exit 42 is valid, and 43 is not.

An argument `bounds=GROUP` adds the rules of that group. A real is held as a whole number of units
of its last decimal. The rules themselves are at the end of the file.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from collections.abc import Callable
from urllib.parse import unquote

GROUPS = {unquote(arg[len("bounds=") :]) for arg in sys.argv if arg.startswith("bounds=")}
WORD = re.compile(rb"[^ \n\r\t]*")
LINE = re.compile(rb"[^\n]*")
NEGATIVE_ZERO = re.compile(rb"(?<!\S)-(?=0(\.0+)?(?!\S))")
NUMBER = re.compile(rb"(-?)(0|[1-9][0-9]{0,35})(?:\.([0-9]+))?")


class Invalid(Exception):
    pass


def require(holds: object, rule: str) -> None:
    if not holds:
        raise Invalid(rule)


class Scanner:
    def __init__(self, data: bytes) -> None:
        self.data, self.at, self.is_mid_line = data, 0, False
        self.is_loose = False

    def start_again_loosely(self) -> None:
        lines = [b" ".join(line.split()) for line in NEGATIVE_ZERO.sub(b"", self.data).split(b"\n")]
        self.data = b"".join(line + b"\n" for line in lines if line)
        self.at, self.is_mid_line, self.is_loose = 0, False, True

    def words_left(self) -> int:
        return len(self.peek(LINE).split())

    def take(self, text: bytes) -> bool:
        is_next = self.data.startswith(text, self.at)
        self.at += len(text) * is_next
        return is_next

    def peek(self, pattern: re.Pattern[bytes] = WORD) -> bytes:
        found = pattern.match(self.data, self.at)
        return found.group() if found else b""

    def word(self, pattern: re.Pattern[bytes] = WORD) -> bytes:
        require(not self.is_mid_line or self.take(b" "), "expected a space")
        self.is_mid_line = True
        word = self.peek(pattern)
        self.at += len(word)
        return word

    def number(self, min_decimals: int, decimals: int) -> int:
        found = NUMBER.fullmatch(self.word())
        if not found:
            raise Invalid("expected a plain number")
        sign, whole, fraction = found.groups(b"")
        require(min_decimals <= len(fraction) <= decimals, "wrong number of decimals")
        value = int(sign + whole + fraction.ljust(decimals, b"0"))
        require(value or not sign, "zero has a sign")
        return value

    def choice(self, words: list[bytes]) -> int:
        word = self.word()
        require(word in words, "unexpected word")
        return words.index(word)

    def end_line(self) -> None:
        if self.is_mid_line or not self.is_loose:
            require(self.take(b"\n"), "expected the end of the line")
        self.is_mid_line = False

    def is_at_end(self) -> bool:
        return self.at == len(self.data)

    def closes(self, line: bytes) -> bool:
        require(not self.is_at_end(), "expected the closing line")
        return self.take(line)


class View:
    """The values that an expression has taken so far."""

    def __init__(self, compute: Callable[[], int]) -> None:
        self.compute = compute
        self.clear()

    def clear(self) -> None:
        self.values: list[int] = []
        self.ends: list[int] = []
        self.sum = 0

    def extend(self) -> None:
        value = self.compute()
        self.values.append(value)
        self.ends = [min(self.ends[:1] + [value]), max(self.ends[1:] + [value])]
        self.sum += value

    def at(self, position: int) -> int:
        require(position >= 0, "an index is out of range")
        return self.values[position]


class Field:
    def __init__(self, name: str) -> None:
        self.name, self.value, self.text, self.is_distinct = name, 0, b"", False
        self.ranges: list[Callable[[], tuple[int, int]]] = []
        # The direction, as 1 or -1, and the least step.
        self.orders: list[tuple[int, int]] = []
        self.views: list[View] = []
        self.conditions: list[Callable[[], object]] = []
        self.start_run()

    def start_run(self) -> None:
        self.previous: int | None = None
        self.seen: set[object] = set()

    def remember(self, key: object) -> None:
        require(key not in self.seen, f"{self.name} must be distinct")
        self.seen.add(key)

    def admit(self, value: int, text: bytes = b"") -> None:
        for bounds in self.ranges:
            low, high = bounds()
            if not low <= value <= high:
                raise Invalid(f"{self.name} is out of range")
        if self.previous is not None:
            for sign, step in self.orders:
                require(sign * (value - self.previous) >= step, f"{self.name} is out of order")
        if self.is_distinct:
            self.remember(text or value)
        self.value, self.previous, self.text = value, value, text
        for view in self.views:
            view.extend()
        for holds in self.conditions:
            require(holds(), f"{self.name} breaks its rule")

    def admit_text(self, text: bytes) -> None:
        self.admit(len(text), text)

    def count(self, letters: bytes) -> int:
        return len(self.text) - len(self.text.translate(None, letters))


def quotient(left: int, right: int) -> int:
    return (left - left % abs(right)) // right


def power(base: int, exponent: int) -> int:
    require(exponent >= 0 and (exponent < 128 or abs(base) < 2), "a power overflows")
    return int(base**exponent)


def is_prime(number: int) -> bool:
    """Miller and Rabin's test. These bases make it exact for 64 bits."""
    require(number < 2**64, "a number is too large to test")
    bases = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37)
    if number <= bases[-1]:
        return number in bases
    twos = ((number - 1) & (1 - number)).bit_length() - 1
    odd = (number - 1) >> twos
    return all(
        pow(base, odd, number) == 1
        or any(pow(base, odd << shift, number) == number - 1 for shift in range(twos))
        for base in bases
    )


def is_changing(text: bytes) -> bool:
    return all(text[at - 1] != text[at] for at in range(1, len(text)))


def is_balanced(text: bytes) -> bool:
    depth = 0
    for letter in text:
        depth += (letter == ord("(")) - (letter == ord(")"))
        if depth < 0:
            return False
    return depth == 0


def length(count: int) -> int:
    require(count >= 0, "a count is negative")
    return count


def count_joins(edges: list[tuple[int, int]]) -> int:
    """How many of the edges join two parts that were apart."""
    above: dict[int, int] = {}

    def root(vertex: int) -> int:
        while vertex in above:
            above[vertex] = above.get(above[vertex], above[vertex])
            vertex = above[vertex]
        return vertex

    for start, end in edges:
        if root(start) != root(end):
            above[root(start)] = root(end)
    return len(above)


def has_directed_cycle(edges: list[tuple[int, int]]) -> bool:
    waiting = Counter(end for _, end in edges)
    after: dict[int, list[int]] = {}
    for start, end in edges:
        after.setdefault(start, []).append(end)
    free = [vertex for vertex in after if not waiting[vertex]]
    while free:
        for end in after.get(free.pop(), []):
            waiting[end] -= 1
            if not waiting[end]:
                free.append(end)
    return any(waiting.values())


def check_graph(edges: list[tuple[int, int]], vertices: int, shape: list[str]) -> None:
    is_directed, joins = "directed" in shape, count_joins(edges)
    if "loopless" in shape:
        require(all(start != end for start, end in edges), "an edge is a loop")
    if "simple" in shape:
        keys = {edge if is_directed else (min(edge), max(edge)) for edge in edges}
        require(len(keys) == len(edges), "an edge is repeated")
    if is_directed and "tree" in shape:
        require(len({end for _, end in edges}) == len(edges), "a vertex has two parents")
    if is_directed and "acyclic" in shape:
        require(not has_directed_cycle(edges), "the graph has a cycle")
    if "tree" in shape or ("acyclic" in shape and not is_directed):
        require(joins == len(edges), "the graph has a cycle")
    if "connected" in shape:
        require(joins >= vertices - 1, "the graph is not connected")


def validate(read: Callable[[], None], is_loose: bool) -> None:
    try:
        read()
        require(scanner.is_at_end(), "expected the end of the file")
    except (Invalid, IndexError, ZeroDivisionError) as fault:
        if is_loose:
            scanner.start_again_loosely()
            validate(read, is_loose=False)
        line = scanner.data.count(b"\n", 0, max(scanner.at - 1, 0)) + 1
        print(f"line {line}: {fault}", file=sys.stderr)
        sys.exit(43)
    sys.exit(42)


scanner = Scanner(sys.stdin.buffer.read())
