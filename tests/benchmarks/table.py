"""Prints the table of docs/performance.md. Its argument is the build folder."""

import csv
import json
import math
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy_storage

HERE = Path(__file__).parent
BUILD = Path(sys.argv[1])

PRESETS = ["tlc-3d-li2021", "qlc-3d-li2021", "mlc-20nm-li2015", "tlc-planar-cai2017"]
RATIOS = {
    "counter_reads": "Counter reads at (1,2,64), against the scalar counter",
    "counter_64": "Whole counter at (1,2,64), against the scalar counter",
    "counter_64_worn": "The same where 40% of reads are wrong",
    "counter_1024_shallow": "Whole counter at (1,2,1024) shallow, against the scalar counter",
    "counter_tally": "A tally of 16,384 cells, against raw random bits for its reads' noise",
    "counter_ripple": "Time for the ripple counter over the paper's, at n = 64",
    "counter_votes": "Time for five votes over five reads",
    "counter_preset/tlc": "Time for a counter on `tlc-3d-li2021` over `mlc-pan2011`",
    "counter_preset/mlc": "Time for a counter on `mlc-20nm-li2015` over `mlc-pan2011`",
    "two_threads/one_point": "Two threads against one: a single point",
    "two_threads/stop_rule": "Two threads against one: a point with a stop rule",
    "two_threads/unequal_points": "Two threads against one: points of 100 to a million cells",
    "ten_times/increments": "Time for ten times the increments",
    "ten_times/trials": "Time for ten times the trials",
    "ten_times_points": "Time for ten times the points",
}


@dataclass
class Run:
    seconds: float
    values: dict[str, float]


def run(config: Path, *settings: str, threads: int = 1, tries: int = 3) -> Run:
    """The fastest of some runs of the whole program."""
    runs = []
    for _ in range(tries):
        with tempfile.TemporaryDirectory() as folder:
            command = [str(BUILD / "lrmsim"), "run", str(config), "--quiet", "--out", folder]
            command += [f"--threads={threads}"] + [f"--set={setting}" for setting in settings]
            start = time.perf_counter()
            subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
            seconds = time.perf_counter() - start
            with open(Path(folder) / "results.csv", encoding="utf-8") as file:
                values = {row["metric"]: float(row["value"] or 0) for row in csv.DictReader(file)}
            runs.append(Run(seconds, values))
    return min(runs, key=lambda each: each.seconds)


def show(what: str, figure: str) -> None:
    print(f"| {what} | {figure} |", flush=True)


def show_storage(bits_ns: float) -> None:
    numpy_s, numpy_rate = min(numpy_storage.measure(200) for _ in range(3))
    ours = run(HERE / "storage.yaml")
    if not math.isclose(ours.values["word_error_rate"], numpy_rate, rel_tol=0.02):
        sys.exit("The simulator and NumPy disagree on the error rate, so their work differs.")
    ours_s = ours.seconds / (8000 * numpy_storage.CELLS)
    show("Storage as a whole process, against NumPy",
         f"{numpy_s / ours_s:.1f}× ({ours_s * 1e9:.2f} and {numpy_s * 1e9:.0f} ns a cell)")
    words_per_cell = 1.75  # Half each for erase, leakage and noise, and a quarter for the data.
    show("Share of that time in raw random bits", f"{bits_ns * words_per_cell / ours_s / 1e9:.0%}")


def show_coupled(bits_ns: float) -> None:
    def cell_ns(cells: int, *settings: str) -> float:
        """For so many cells in all."""
        found = run(HERE / "storage_coupled.yaml", f"trials={cells // 65536}", *settings)
        return found.seconds / cells * 1e9

    plain_ns = cell_ns(10**8)
    for what, ns in {
        "Thresholds": plain_ns,
        "Thresholds with noisy verify": cell_ns(4 * 10**7, "device.program.verify=noisy"),
        "Thresholds, 6.5 million cells a trial":
            cell_ns(20 * 6553600, "trials=20", "workload.cells=6553600"),
        "LRM (1,6,900)": cell_ns(4 * 10**7, "scheme={kind: lrm, t: 6, n: 900, margin_v: 0.12}"),
        "Permutations of 8": cell_ns(4 * 10**7, "scheme={kind: rm, n: 8, margin_v: 0.36}"),
    }.items():
        show(f"{what}, with coupling", f"{ns:.1f} ns a cell, or {ns / bits_ns:.0f} random words")
    slowest = max(cell_ns(10**8, f"device.preset={preset}") for preset in PRESETS)
    show("Time for storage on the slowest measured preset over `mlc-pan2011`",
         f"{slowest / plain_ns:.2f}×")


def show_sizes() -> None:
    def seconds(cells: int) -> float:
        """For the same number of cells in all, so that fixed costs flatter neither size."""
        return run(HERE / "storage.yaml", f"trials={2 * 10**8 // cells}",
                   f"workload.cells={cells}", tries=1).seconds

    # The sizes take turns, so that a slow spell of the machine does not fall on one of them.
    rounds = [{10**power: seconds(10**power) for power in range(4, 8)} for _ in range(5)]
    times = {cells: min(each[cells] for each in rounds) for cells in rounds[0]}
    for cells in list(times)[:-1]:
        show(f"Time for ten times {cells:,} cells", f"{10 * times[10 * cells] / times[cells]:.1f}×")


def show_rare() -> None:
    for config in sorted(HERE.glob("rare_*.yaml")):
        found = run(config, threads=2, tries=1)
        rate = found.values.get("misread_rate") or found.values["raw_bit_error_rate"]
        show(f"±10% at {rate:.0e} on two cores, `{config.name}`", f"{found.seconds:.1f} s")


def main() -> None:
    output = subprocess.run([BUILD / "lrmsim_benchmarks", "--benchmark_format=json"],
                            check=True, stdout=subprocess.PIPE).stdout
    found = {each["name"].split("/iterations")[0]: each
             for each in json.loads(output)["benchmarks"]}
    print("| What | Figure |\n|---|---|")
    bits_ns = 1e9 / found["random_bits"]["items_per_second"]
    show_storage(bits_ns)
    show_coupled(bits_ns)
    for name, what in RATIOS.items():
        show(what, f"{found[name]['ratio']:.2f}×")
    show_sizes()
    show_rare()
    for name in ("decode", "encode"):
        show(f"One {name} at (1,2,4096)", f"{found[f'code_{name}/4096']['cpu_time'] / 1e6:.2g} ms")
    pushes = (f"{found[f'code_push/{n}']['cpu_time']:.0f}" for n in (64, 1024, 16384))
    show("One step of the code at n = 64, 1,024 and 16,384", ", ".join(pushes) + " ns")


if __name__ == "__main__":
    main()
