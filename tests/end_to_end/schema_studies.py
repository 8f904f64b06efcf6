"""Generates studies from `lrmsim keys`, and says which of them a JSON Schema accepts.

Usage: schema_studies.py KEYS.md SCHEMA.json SEED COUNT [STUDY.yaml...]

Each line has 1 or 0 for the verdict, the key that was changed, its value and the study, with tabs
between them. A study is JSON, which is YAML too. Those with no key changed are valid.
"""

import json
import random
import re
import sys

import jsonschema
import yaml

COUNTER = {"workload.kind": "counter", "workload.increments": 100}
STORAGE = {"workload.kind": "storage", "workload.cells": 8192}
LEVELS = {"scheme.kind": "threshold", "scheme.verify_v": [2.6, 3.2, 3.9]}
LRM = {"scheme.kind": "lrm", "scheme.n": 16}
SOLVE = {"solve.key": "device.pe_cycles", "solve.from": 10, "solve.to": 1000,
         "solve.metric": "raw_bit_error_rate", "solve.at_most": 0.01}
TUNE = {"tune.keys": {"scheme.margin_v": {"from": 0.1, "to": 0.6}, "controller": {"votes": [1, 3]}},
        "tune.maximise": "increments_per_erase", "tune.subject_to.misread_rate.at_most": 0.01}
VALID = [
    {**COUNTER, **LRM, "stop.errors": 10, "workload.burst_size": 2},
    {**COUNTER, "scheme.kind": "rm", "scheme.n": 4, "controller.layout": "two_blocks",
     "workload.bake.every": 10, "workload.bake.duration": "1 d"},
    {**COUNTER, "scheme.kind": "tally", "scheme.n": 64, "workload.power_loss.every": "1 s"},
    {**LRM, "workload.kind": "lifetime", "scheme.code": "ripple", "scheme.n": 64,
     "device.wear.model": "charge", "device.stuck.model": "random"},
    {**STORAGE, **LEVELS, "ecc.kind": "bch", "ecc.data_bits": 512, "ecc.t": 4,
     "ecc.retry_offsets_v": [0.05], "device.speed.model": "lognormal"},
    {**STORAGE, **LRM, "workload.phases": [{"duration": "1 d"}], "device.ladder.model": "even",
     "device.read_disturb.model": "tunnelling", "device.program_disturb.model": "tunnelling"},
    {**STORAGE, "scheme.kind": "rm", "scheme.n": 4, "scheme.write": "spread", "scheme.top_v": 5,
     "device.retention.model": "drift", "device.program_noise.model": "normal"},
    {**STORAGE, "scheme.kind": "threshold", "device.preset": "tlc-3d-li2021"},
    {**STORAGE, **LEVELS, **SOLVE},
    {**COUNTER, **LRM, **TUNE},
]
ANYTHING = [None, True, 0, 1, 2, -1, 0.5, 1e40, "", "none", "much", "1 h", "1e1", [], [1], [[1]],
            [None], {}, {"model": "none"}, [{}], [{"duration": "1 h"}], [{"reads": 1}]]
NUMBERS = [3, 4.0, "1_0", "+2", " 3 ", "2.", ".5", "1__0", "1.2.3", "0x10", "1e", "2 V", "1,5", "0"]
DURATIONS = ["90min", "1.5 Y", "2 days", "3 Hrs", "5 µs", "1e3 ms", "1_000 s", "0 s", "-1 h", "60",
             "1 m", "1 hs", "2 months", "4 weeks", "h", "1..5 s", "0", "2e6 y", "0.1 ns"]


def read_keys(page):
    """The cells of each key's row under Range, by path."""
    keys = {}
    for line in page.splitlines():
        cells = [cell.strip(" `") for cell in line.split("|")]
        if line.startswith("| `") and cells[1] not in ("sweep", "files", "fit"):
            path = cells[1].replace(".N.", ".0.").replace("METRIC", "misread_rate")
            keys.setdefault(path, []).append(cells[4].replace("`", ""))
    for path in list(keys):
        section = path.rpartition(".")[0]
        if section and not section.endswith(".0"):
            keys.setdefault(section, ["a map"])
    return keys | {"tune.keys": ["a map"]}


def values_for(path, allowed):
    """Values on both sides of what the reference page allows."""
    words = re.findall(r"[\w-]+", allowed[7:]) if allowed.startswith("one of") else \
        re.findall(r", or (\w+)$", allowed)
    values = [form for word in words for form in (word, word, word.upper(), word + "x")]
    if words == ["false", "true"]:
        values += [False, "Yes", "n", "off"]
    if "duration" in allowed:
        return values + DURATIONS
    if path == "solve.key":
        return ["device.temperature_c", "workload.age", "trials", "scheme.kind", "device.wear"]
    if "number" not in allowed:
        return values or ANYTHING
    ends = [float(end) for end in re.findall(r"-?\d[\d.e+-]*", allowed)]
    numbers = [near for end in ends for near in (end, end - 1, end + 1, end + 0.5)] + NUMBERS
    if "numbers" in allowed:
        values += [[0.01 * (i + 1) for i in range(n)] for n in (1, 3, 15, 16, 32, 65)]
        values += [[number] for number in numbers[:8]] + [[3, 2, 1]]
    return values + numbers


def range_of(rng, values):
    found = {"from": rng.choice(values), "to": rng.choice(values)}
    if rng.random() < 0.5:
        found = rng.choice([{"from": 1, "to": 3}, {"from": "1 s", "to": "3 s"}])
    return found | rng.choice([
        {"points": 2}, {"points": 2}, {"step": found["from"]}, {"points": "2", "scale": "Log"},
        {"step": 1, "scale": "log"}, {"points": 1}, {"step": 0}, {}, {"points": 2, "step": 1},
        {"points": 2, "scale": "square"}, {"points": 2, "by": 1}])


def spelt(rng, flat):
    """Nests the dotted keys, each to a depth of its own."""
    tree = {}
    for path, value in sorted(flat.items()):
        names = re.split(r"\.(?!0\.)(?<!\.0\.)", path)
        section = tree
        while len(names) > 1 and rng.random() < 0.8:
            if not isinstance(section.setdefault(names[0], {}), dict):
                break
            section = section[names.pop(0)]
        section[".".join(names)] = json.loads(json.dumps(value))
    return tree


def mutated(rng, keys):
    path = rng.choice(list(keys))
    section = path.rpartition(".")[0]
    akin = [study for study in VALID if any(key.startswith(section + ".") for key in study)]
    flat = dict(rng.choice(akin if akin and rng.random() < 0.8 else VALID))
    values = values_for(path, rng.choice(keys[path]))
    value = rng.choice(ANYTHING if rng.random() < 0.2 else values)
    how = rng.choice(["set"] * 12 + ["sweep"] * 3 + ["range", "range", "case", "together", "drop",
                                                     "misspell", "odd", "tune"])
    if how == "misspell":
        path = rng.choice([path + "s", path.upper(), path + ".x", "sweep." + path + "s"])
    if how == "drop":
        path, value = rng.choice(list(flat)), "dropped"
    if how == "odd":
        path = rng.choice(["sweep", "sweep.cases", "sweep.together", "sweep.name", "files"])
        value = rng.choice(ANYTHING + [{" ": {}}, {"a": None}, {"a": {"name": "b"}}])
    if how == "range":
        value = range_of(rng, values)
    if how == "together" or (how == "sweep" and rng.random() < 0.8):
        value = [value]
    flat = {key: old for key, old in flat.items() if not (key + ".").startswith(path + ".")}
    if how == "tune":
        value = rng.choice([[value], {"from": value, "to": rng.choice(values)}])
        flat |= {"tune.keys": {path: value}, "tune.maximise": "increments_per_erase"}
    elif how in ("sweep", "range"):
        flat["sweep." + path] = value
    elif how == "case":
        flat["sweep.cases"] = {"one": {path: value}}
    elif how == "together":
        flat["sweep.together"] = rng.choice([{path: value}, [{path: value}]])
    elif how != "drop":
        flat[path] = value
    return path, value, spelt(rng, flat)


def main(page, schema_file, seed, count, *files):
    with open(schema_file, encoding="utf-8") as file:
        schema = json.load(file)
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    with open(page, encoding="utf-8") as file:
        keys = read_keys(file.read())
    rng = random.Random(int(seed))
    studies = [("", "", spelt(rng, flat)) for flat in VALID]
    for name in files:
        with open(name, encoding="utf-8") as file:
            studies.append(("", "", yaml.safe_load(file)))
    studies += [mutated(rng, keys) for _ in range(int(count))]
    for path, value, study in studies:
        print(int(validator.is_valid(study)), path, json.dumps(value), json.dumps(study), sep="\t")


if __name__ == "__main__":
    main(*sys.argv[1:])
