#!/usr/bin/env python3
"""Times jury beside its peers and prints the ratios. docs/performance.md explains each row."""

import argparse
import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from timing import Command, medians, row

HERE = Path(__file__).resolve().parent
PEERS = ["problemtools", "bapctools", "online-judge-tools", "setuptools"]
JOBS = "2"
HEADER_SOURCE = """#include <bits/stdc++.h>
int main() {
    std::vector<long long> numbers(std::istream_iterator<long long>(std::cin), {});
    std::sort(numbers.begin(), numbers.end());
    std::cout << std::accumulate(numbers.begin(), numbers.end(), 0LL) << std::endl;
}
"""


@dataclass
class Bench:
    jury: Path
    peers: Path
    work: Path

    def grade(self, *words: str | Path) -> Command:
        return Command([self.jury, "grade", "-j", JOBS, *words], self.work)

    def floor(self, folder: str) -> Command:
        inputs = sorted(path.relative_to(self.work) for path in (self.work / folder).glob("*.in"))
        return Command([self.work / "spawn-floor", JOBS, "./buses", *inputs], self.work)

    def peak(self, command: Command) -> str:
        kib = subprocess.check_output([self.work / "peak-memory", *command.words], cwd=self.work)
        return f"peak {int(kib) / 1024:.1f} MiB"

    def small(self) -> None:
        """1,000 small tests, at both levels of isolation."""
        ours = self.grade("folder", "buses")
        fallback = Command(["env", "JURY_ISOLATION=landlock", *ours.words], self.work)
        floor, jury, landlock = medians(15, self.floor("folder"), ours, fallback)
        row("1,000 small tests: bare spawning", floor, "")
        row("  jury", jury, f"{jury / floor:.2f}x bare spawning")
        row("  jury under Landlock", landlock, f"{landlock / floor:.2f}x bare spawning")

    def rivals(self) -> None:
        """The same tests under the other tools."""
        tools = self.peers / "bin"
        oj: list[str | Path] = [tools / "oj", "test", "-c", "./buses", "-d", "folder", "-j", JOBS]
        verify: list[str | Path] = [
            tools / "verifyproblem",
            "legacy",
            "-p",
            "submissions",
            "-j",
            JOBS,
            "-t",
            "1",
        ]
        rivals = {
            "oj test": Command(oj, self.work),
            "verifyproblem": Command(verify, self.work),
            "bt run": Command([tools / "bt", "run", "-G", "-B", "-j", JOBS], self.work / "modern"),
        }
        jury, *others = medians(1, self.grade("folder", "buses"), *rivals.values())
        row("1,000 small tests: jury", jury, "")
        for name, seconds in zip(rivals, others, strict=True):
            row(f"  {name}", seconds, f"jury is {seconds / jury:.0f}x faster")

    def large(self) -> None:
        """One test of 100 MB of integers, and one of five million reals."""
        validator = next(
            self.peers.glob("lib/*/site-packages/problemtools/support/default_validator")
        )
        for name, tolerance in [("ints", []), ("reals", ["1e-6"])]:
            ours = self.grade(
                name, "copy.c", "--output-limit", "256MiB", *[f"--tolerance={e}" for e in tolerance]
            )
            flags = [word for e in tolerance for word in ("float_tolerance", e)]
            words: list[str | Path] = [validator, f"{name}/1.in", f"{name}/1.out", "./", *flags]
            ours.seconds()
            peer, jury = medians(3, Command(words, self.work, self.work / name / "1.in", 42), ours)
            row(f"{name}: default_validator alone", peer, "")
            row(
                "  jury, running copy.c as well",
                jury,
                f"{peer / jury:.1f}x faster, {self.peak(ours)}",
            )

    def header(self) -> None:
        """Building C++ that includes bits/stdc++.h; the source is new each time."""
        versions = itertools.count()
        ours = self.grade("sum", "sum.cpp")
        ours.before_each = lambda: (self.work / "sum.cpp").write_text(
            f"{HEADER_SOURCE}// {next(versions)}\n"
        )
        first = ours.seconds()
        ours.seconds()
        deadline = time.monotonic() + 120
        while not any(self.work.glob("cache/**/*.gch")) and time.monotonic() < deadline:
            time.sleep(0.2)
        plain, jury = medians(
            5, Command(["g++", "-std=gnu++20", "-O2", "sum.cpp"], self.work), ours
        )
        row("C++ with bits/stdc++.h: plain g++", plain, "")
        row("  jury, first build ever", first, f"{first / plain:.2f}x plain g++")
        row("  jury, once the header is made", jury, f"{plain / jury:.1f}x faster")

    def many(self) -> None:
        """10,000 tests against 1,000."""
        (self.work / "many").mkdir(exist_ok=True)
        for copy, path in itertools.product(range(10), (self.work / "folder").iterdir()):
            shutil.copy(path, self.work / "many" / f"{copy}{path.name}")
        ours = self.grade("many", "buses")
        few, many = medians(3, self.grade("folder", "buses"), ours)
        row(
            "10,000 small tests: jury",
            many,
            f"{many / few:.1f}x the time of 1,000, {self.peak(ours)}",
        )

    def one(self) -> None:
        """One small test, with the build cached."""
        ours = self.grade("sum", "sum.c")
        ours.seconds()
        row("one small test, build cached: jury", medians(31, ours)[0], "")

    def course(self) -> None:
        """A class of 500 different C sources on 50 tests, built anew."""
        for folder in ("class", "fifty"):
            (self.work / folder).mkdir(exist_ok=True)
        for path in sorted((self.work / "folder").iterdir())[:100]:
            shutil.copy(path, self.work / "fifty")
        source = (self.work / "buses.c").read_text()
        for student in range(500):
            (self.work / f"class/{student}.c").write_text(f"{source}// {student}\n")
        ours = self.grade("fifty", "--each", "class", "--all", "--html", "class.html")
        before, start = machine_ticks(), time.perf_counter()
        ours.seconds()
        seconds, after = time.perf_counter() - start, machine_ticks()
        busy_cores = (after - before) / os.sysconf("SC_CLK_TCK") / seconds
        # Measured on a second run: in the first, the peak is the compiler's.
        judge = self.peak(ours)
        row(
            "500 submissions by 50 tests: jury",
            seconds,
            f"{busy_cores / int(JOBS):.0%} of two cores busy, {judge}",
        )


def machine_ticks() -> int:
    """Time that the machine's cores have spent working."""
    user, nice, system, _idle, _iowait, irq, softirq = Path("/proc/stat").read_text().split()[1:8]
    return sum(map(int, (user, nice, system, irq, softirq)))


def prepare(work: Path) -> None:
    subprocess.run([sys.executable, HERE / "workloads.py", work], check=True)
    for source in (HERE / "spawn-floor.c", HERE / "peak-memory.c", work / "buses.c"):
        subprocess.run(["gcc", "-O2", source, "-o", work / source.stem], check=True)
    (work / "sum").mkdir()
    (work / "sum/1.in").write_text("1 2\n")
    (work / "sum/1.out").write_text("3\n")
    (work / "sum.c").write_text('#include <stdio.h>\nint main(void) { puts("3"); }\n')
    os.environ["XDG_CACHE_HOME"] = str(work / "cache")


def main() -> None:
    parts = ["small", "rivals", "large", "header", "many", "one", "course"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts, help="the parts to run")
    parser.add_argument("--jury", type=Path, help="a binary to time, in place of building one")
    parser.add_argument("--peers", type=Path, help="a virtual environment that has the peers")
    options = parser.parse_args()
    target = HERE.parent / "target"
    if options.jury is None:
        subprocess.run(
            ["cargo", "build", "--release", "--locked", "--target-dir", target],
            cwd=HERE,
            check=True,
        )
    peers = (options.peers or target / "peers").resolve()
    if not (peers / "bin/verifyproblem").exists():
        subprocess.run([sys.executable, "-m", "venv", peers], check=True)
        subprocess.run([peers / "bin/pip", "install", "--quiet", *PEERS], check=True)
    with tempfile.TemporaryDirectory() as work:
        prepare(Path(work))
        bench = Bench((options.jury or target / "release/jury").resolve(), peers, Path(work))
        for part in options.only:
            getattr(bench, part)()


if __name__ == "__main__":
    main()
