"""Time and memory of `fecrt analyse` on large files, and of refusing files past the limits.

python -m benchmarks.large_file
"""

import csv
import json
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import xlsxwriter

COMMAND = "import sys; from fecrt_widgets.cli import main; sys.exit(main())"
# A child's peak memory starts from its parent's, so a small process stands in between.
LAUNCHER = """import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:])
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_maxrss, file=sys.stderr)
sys.exit(os.waitstatus_to_exitcode(status))"""


def table(rows: int, long: bool) -> list[tuple]:
    """Simulated eggs per gram, with 100 rows for each farm."""
    random = np.random.default_rng(1)
    n = rows // (1 + long)
    rates = random.gamma(1.2, 20, n)
    pre, post = (50 * random.poisson(rates * share) for share in (1, 0.08))
    animals = [(f"Farm {i * rows // n // 100}", f"A{i}") for i in range(n)]
    pairs = zip(animals, pre.tolist(), post.tolist(), strict=True)
    if long:
        body = [row for a, x, y in pairs for row in ((*a, 0, x), (*a, 14, y))]
        return [("Farm", "Animal", "Day", "EPG"), *body]
    return [("Farm", "Animal", "Before", "After"), *((*a, x, y) for a, x, y in pairs)]


def write(path: Path, rows: list[tuple]) -> Path:
    if path.suffix == ".csv":
        with path.open("w", newline="") as stream:
            csv.writer(stream).writerows(rows)
    else:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def run(path: Path) -> tuple[float, float, subprocess.CompletedProcess]:
    """Return the whole command's seconds, its peak megabytes, and its output."""
    words = ["analyse", os.fspath(path), "--preset", "sheep-clinical", "--by", "Farm", "--json"]
    command = [sys.executable, "-c", LAUNCHER, sys.executable, "-c", COMMAND, *words]
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    peak = int(done.stderr.split()[-1]) / (2**20 if sys.platform == "darwin" else 2**10)
    return time.perf_counter() - start, peak, done


def oversized(folder: Path) -> list[Path]:
    (large := folder / "21 MB.csv").write_bytes(b"100,0\n" * 3_700_000)
    (long := folder / "3 million rows.csv").write_bytes(b"pre,post\n" + b"100,0\n" * 3_000_000)
    with zipfile.ZipFile(bomb := folder / "300 MB unpacked.xlsx", "w", zipfile.ZIP_DEFLATED) as z:
        z.writestr("xl/sharedStrings.xml", bytes(300 * 2**20))
    with xlsxwriter.Workbook(sparse := folder / "one far cell.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["pre", "post"])
        sheet.write(1_048_575, 16_383, 1)
    groups = [("Farm", "pre", "post"), *((i // 4, 100, 0) for i in range(200_000))]
    return [large, long, bomb, sparse, write(folder / "50,000 groups.csv", groups)]


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(write(folder / "warm.csv", table(100, False)))
        print("100,000 rows in 1,000 groups. Targets: 15 s, 500 MB, at most about 10 times a tenth")
        for label, long in ("wide.csv", False), ("long.csv", True), ("wide.xlsx", False):
            tenth, _, _ = run(write(folder / label, table(10_000, long)))
            seconds, peak, done = run(write(folder / label, table(100_000, long)))
            groups = json.loads(done.stdout)["groups"]
            assert sum(group["factor_pre"] == 50 for group in groups) == 1000
            ratio = f"{seconds / tenth:.1f} times the {tenth:.1f} s of a tenth"
            print(f"  {label:22}{seconds:5.1f} s {peak:5.0f} MB   {ratio}")
        print("Refusals")
        for path in oversized(folder):
            seconds, peak, done = run(path)
            assert done.returncode == 2 and "limit of" in done.stderr, done.stderr  # noqa: PT018
            print(f"  {path.name:22}{seconds:5.1f} s {peak:5.0f} MB")


if __name__ == "__main__":
    main()
