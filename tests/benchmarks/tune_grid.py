#!/usr/bin/env python3
"""Compares `tune` with a fine grid on five problems, and prints the table of docs/tune.md.

Usage: tune_grid.py LRMSIM [PROBLEM...]

The grid gives each setting as many trials as the search may, and its best is the best whose
intervals meet the limits. That setting and the tuned ones are then all measured on fresh trials.
"""

import csv
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

SEARCH_TRIALS = 16
FRESH_TRIALS = 64
SEEDS = [2, 3, 4, 5, 6]

Study = dict[str, Any]
Figures = dict[str, dict[str, str]]


class Problem(NamedTuple):
    name: str
    study: Study
    grid: Study  # A sweep; `tune` gets the same ranges without their points.
    way: str
    objective: str
    limits: dict[str, float]  # Upper ones.


def span(first: Any, last: Any, points: int) -> Study:
    return {"from": first, "to": last, "points": points, "scale": "log"}


WORN = {"device.pe_cycles": 3000, "device.program.verify": "noisy", "device.read.noise_v": 0.02}
COUNTER = {**WORN, "workload": {"kind": "counter", "increments": 500, "interval": "1 h",
                                "start": "random"}}
STORAGE = {"device.pe_cycles": 5000,
           "workload": {"kind": "storage", "cells": 2048, "age": "1 y"}}
PROBLEMS = [
    Problem("Ripple counter",
            {**COUNTER, "scheme": {"kind": "lrm", "n": 40, "code": "ripple"}},
            {"scheme.margin_v": span(0.02, 0.8, 25), "device.program.step_v": span(0.05, 0.6, 25)},
            "maximise", "increments_per_erase", {"misread_rate": 0.02}),
    Problem("The paper's counter",
            {**COUNTER, "scheme": {"kind": "lrm", "n": 36}, "controller.repair": True},
            {"scheme.margin_v": span(0.02, 0.4, 18), "device.program.step_v": span(0.02, 0.3, 18),
             "controller.rereads": [0, 1, 2]},
            "maximise", "increments_per_erase", {"misread_rate": 0.02}),
    Problem("Stored ranks",
            {**STORAGE, "scheme": {"kind": "rm", "n": 4}},
            {"scheme.margin_v": span(0.1, 1.5, 25), "device.program.step_v": span(0.05, 0.8, 25)},
            "minimise", "pulses_per_cell", {"raw_bit_error_rate": 0.02}),
    Problem("Stored local ranks",
            {**STORAGE, "scheme": {"kind": "lrm", "n": 8}},
            {"scheme.margin_v": span(0.05, 1, 25), "device.program.step_v": span(0.05, 0.8, 25)},
            "minimise", "raw_bit_error_rate", {"pulses_per_cell": 6}),
    Problem("Stored levels",
            {**STORAGE, "scheme": {"kind": "threshold", "read_v": [2.5, 3.2, 3.9]}},
            {"device.program.step_v": span(0.05, 0.8, 25), "device.erase.mean_v": span(0.5, 2, 13),
             "scheme.verify_v": [[2.6, 3.3, 4.0], [2.7, 3.45, 4.2], [2.8, 3.55, 4.3]]},
            "minimise", "pulses_per_cell", {"raw_bit_error_rate": 0.03}),
]


def lrmsim(folder: Path, study: Study, *arguments: str) -> str:
    (folder / "study.yaml").write_text(json.dumps(study))
    done = subprocess.run([Path(sys.argv[1]).resolve(), arguments[0], "study.yaml", *arguments[1:]],
                          cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(done.stderr)
    return done.stdout


def run(folder: Path, study: Study) -> list[Figures]:
    """The rows of each point, by metric."""
    lrmsim(folder, study, "run", "--out", "out", "--overwrite", "--threads", "1")
    points: dict[str, Figures] = defaultdict(dict)
    with open(folder / "out/results.csv", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            points[row["point"]][row["metric"]] = row
    return list(points.values())


def compare(folder: Path, problem: Problem) -> str:
    def figure(point: Figures) -> float:
        return float(point[problem.objective]["value"])

    def fits(point: Figures) -> bool:
        return point[problem.objective]["status"] != "does_not_fit"

    def meets(point: Figures) -> bool:
        return fits(point) and all(
            float(point[metric]["ci_high"]) <= limit for metric, limit in problem.limits.items())

    grid = run(folder, {**problem.study, "trials": SEARCH_TRIALS, "sweep": problem.grid})
    sign = 1 if problem.way == "maximise" else -1
    best = max(filter(meets, grid), key=lambda point: sign * figure(point))[problem.objective]
    fresh = {**problem.study, "trials": FRESH_TRIALS, "sweep": {"seed": SEEDS}}
    at_best = run(folder, {**fresh, **{key: json.loads(best[key]) for key in problem.grid}})
    grid_trials = SEARCH_TRIALS * sum(map(fits, grid))

    keys = {key: {"from": values["from"], "to": values["to"]} if isinstance(values, dict)
            else values for key, values in problem.grid.items()}
    study = {**fresh, "tune": {
        "keys": keys, problem.way: problem.objective, "search_trials": SEARCH_TRIALS,
        "subject_to": {metric: {"at_most": limit} for metric, limit in problem.limits.items()}}}
    tuned = run(folder, study)
    searches = [json.loads(lrmsim(folder, study, "trace", "--point", str(point)).partition("\n")[0])
                for point in range(len(SEEDS))]
    gains = [sign * (figure(one) / figure(other) - 1) for one, other in zip(tuned, at_best)]
    share = max(search["trials"] for search in searches) / grid_trials
    return (f"| {problem.name} | {problem.way} `{problem.objective}` | {len(grid):,} "
            f"| {sum(gains) / len(gains):+.1%} | {min(gains):+.1%} "
            f"| {sum(map(meets, tuned))} of {len(SEEDS)} | {share:.1%} |")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print("| Problem | Objective | Grid's settings | Mean gain | Worst gain | Confirmed | Trials |")
    print("|---|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for number in map(int, sys.argv[2:]) if sys.argv[2:] else range(len(PROBLEMS)):
            print(compare(Path(folder), PROBLEMS[number]), flush=True)


if __name__ == "__main__":
    main()
