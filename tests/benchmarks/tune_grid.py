#!/usr/bin/env python3
"""Compares `tune` with a fine grid on five problems, and prints the table of docs/tune.md.

Usage: tune_grid.py LRMSIM [PROBLEM...]

The grid gives each setting as many trials as the search may. Its first pick is the best setting
whose intervals meet the limits, and its best is the best that does so again on fresh trials with
most seeds. The tuned settings are measured on those same fresh trials.
"""

import csv
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import mean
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


WORN: Study = {"device.pe_cycles": 3000, "device.program.verify": "noisy",
               "device.read.noise_v": 0.02}
COUNTER: Study = {
    **WORN,
    "workload": {"kind": "counter", "increments": 500, "interval": "1 h", "start": "random"}}
STORAGE: Study = {"device.pe_cycles": 5000,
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
            "minimise", "pulses_per_cell", {"raw_bit_error_rate": 0.002}),
    Problem("Stored local ranks",
            {**STORAGE, "scheme": {"kind": "lrm", "n": 16}},
            {"scheme.margin_v": span(0.05, 1, 25), "device.program.step_v": span(0.05, 0.8, 25)},
            "minimise", "voltage_window_v", {"raw_bit_error_rate": 0.01, "pulses_per_cell": 0.5}),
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
    fresh: Study = {**problem.study, "trials": FRESH_TRIALS, "sweep": {"seed": SEEDS}}
    picks = []
    for point in sorted(filter(meets, grid), key=lambda point: -sign * figure(point)):
        setting = {key: json.loads(point[problem.objective][key]) for key in problem.grid}
        picks.append(run(folder, fresh | setting))
        if 2 * sum(map(meets, picks[-1])) > len(SEEDS):
            break
    grid_trials = SEARCH_TRIALS * sum(map(fits, grid))

    keys = {key: {"from": values["from"], "to": values["to"]} if isinstance(values, dict)
            else values for key, values in problem.grid.items()}
    study: Study = {**fresh, "tune": {
        "keys": keys, problem.way: problem.objective, "search_trials": SEARCH_TRIALS,
        "subject_to": {metric: {"at_most": limit} for metric, limit in problem.limits.items()}}}
    tuned = run(folder, study)
    searches = [json.loads(lrmsim(folder, study, "trace", "--point", str(point)).partition("\n")[0])
                for point in range(len(SEEDS))]
    first, best = ([sign * (figure(one) / figure(other) - 1) for one, other in zip(tuned, pick)]
                   for pick in (picks[0], picks[-1]))
    share = max(search["trials"] for search in searches) / grid_trials
    return (f"| {problem.name} | {len(problem.grid)} | {len(grid):,} | {share:.1%} "
            f"| {mean(best):+.1%} | {min(best):+.1%} | {mean(first):+.1%} "
            f"| {sum(map(meets, tuned))} of {len(SEEDS)} |")


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    print("| Problem | Keys | Grid's settings | Share of its trials | Mean gain | Worst gain "
          "| Mean gain on its first pick | Confirmed |")
    print("|---" * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for number in map(int, sys.argv[2:]) if sys.argv[2:] else range(len(PROBLEMS)):
            print(compare(Path(folder), PROBLEMS[number]), flush=True)


if __name__ == "__main__":
    main()
