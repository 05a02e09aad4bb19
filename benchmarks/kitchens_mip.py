"""Prove the optimum of each tiny kitchen with `mip`, beside its reference.

python benchmarks/kitchens_mip.py [FOLDER]
"""

import csv
import sys
import time
from pathlib import Path

import travis

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data" / "kitchens"
SECONDS = 60


def main(folder: Path) -> None:
    with (folder / "references.csv").open(encoding="utf-8") as file:
        proven = [row for row in csv.DictReader(file) if row["proven"] == "yes"]
    print(
        f"{'instance':<12} {'objective':<9} {'reference':>9} {'mip':>9} {'status':<9} CPU seconds"
    )
    for row in proven:
        instance = travis.read(folder / row["instance"])
        started = time.process_time()
        solution = travis.solve(instance, solver="mip", time_limit=SECONDS)
        print(
            f"{row['instance']:<12} {row['objective']:<9} {float(row['best_known']):>9g}"
            f" {solution.objective!s:>9} {solution.status:<9} {time.process_time() - started:.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) > 1 else FOLDER)
