"""Times whole commands side by side."""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Command:
    """Something to time. A command that fails stops the benchmark: it did not do the work."""

    words: Sequence[str | Path]
    folder: Path | None = None
    stdin: Path | None = None
    exit_code: int = 0
    before_each: Callable[[], object] = field(default=lambda: None)

    def seconds(self) -> float:
        self.before_each()
        with (self.stdin or Path("/dev/null")).open("rb") as stdin:
            start = time.perf_counter()
            ended = subprocess.run(
                self.words, cwd=self.folder, stdin=stdin, capture_output=True, check=False
            )
            elapsed = time.perf_counter() - start
        if ended.returncode != self.exit_code:
            said = (ended.stdout + ended.stderr).decode(errors="replace")[-2000:]
            sys.exit(f"{self.words[:4]} exited with {ended.returncode}:\n{said}")
        return elapsed


def medians(rounds: int, *commands: Command) -> list[float]:
    """Runs the commands in turn, so that a noisy minute falls on all alike."""
    times = [[command.seconds() for command in commands] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def row(work: str, seconds: float, remark: str) -> None:
    print(f"{work:<42}{seconds:>8.3f} s  {remark}", flush=True)
