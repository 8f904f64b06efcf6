"""The Python module against the program, which LRMSIM names."""

import contextlib
import copy
import datetime
import io
import itertools
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import tempfile
import threading
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd

import lrmsim

ROOT = Path(__file__).resolve().parents[2]
COUNTER = {"trials": 3, "device": {"preset": "mlc-pan2011", "program.step_v": 0.05},
           "scheme": {"kind": "lrm", "n": 64}, "workload": {"kind": "counter", "increments": 100}}
ENDLESS = {"trials": 10**9, "device": {"preset": "tlc-3d-li2021"}, "scheme": {"kind": "threshold"},
           "workload": {"kind": "storage", "age": "7 d"}}
CHIP = {"trials": 2, "device": {"preset": "tlc-3d-li2021"}, "scheme": {"kind": "threshold"},
        "workload": {"kind": "storage"}, "fit": {"free": ["device.program_noise.sigma_v"]}}
MEASURED = [{"device.pe_cycles": 1000, "workload.age": age, "metric": "raw_bit_error_rate",
             "value": rate} for age, rate in [("1 d", 3e-4), ("7 d", 5e-4), ("30 d", 7e-4)]]


def program(*words):
    return subprocess.run([os.environ["LRMSIM"], *map(str, words)], capture_output=True, text=True)


def assert_same_table(rows, file):
    ours, theirs = pd.DataFrame(rows).fillna(np.nan), pd.read_csv(file)
    added = [column for column in ("note", "warning") if column not in theirs]
    pd.testing.assert_frame_equal(ours.drop(columns=added, errors="ignore"), theirs,
                                  check_dtype=False, rtol=1e-14, atol=0)


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def saved(self, study):
        Path("study.yaml").write_text(json.dumps(study))
        return Path("study.yaml")


class Run(InFolder):
    def test_gives_the_programs_tables_and_leaves_no_files(self):
        study = {**COUNTER, "sweep": {"device.pe_cycles": [100, 3000], "seed": [1, 2**63 - 1]}}
        results = lrmsim.run(study)
        self.assertEqual(os.listdir(), [])
        printed = program("run", self.saved(study), "--out", "out").stdout
        self.assertTrue(printed.startswith(str(results)))
        tables = {"results": results.rows, "points": results.points, **results.tables}
        self.assertEqual(set(tables), {file.stem for file in Path("out").glob("*.csv")})
        for name, rows in tables.items():
            assert_same_table(rows, f"out/{name}.csv")
        self.assertEqual(results.rows[-1]["seed"], 2**63 - 1)
        self.assertEqual(results.config, Path("out/config.yaml").read_text())
        self.assertEqual(lrmsim.run("study.yaml", threads=1).rows, results.rows)
        self.assertEqual(pickle.loads(pickle.dumps(results)).tables, results.tables)

    def test_tunes_as_the_program_does(self):
        study = {**COUNTER, "tune": {"keys": {"controller.rereads": range(3)},
                                     "minimise": "pulses_per_increment", "search_trials": 2}}
        results = lrmsim.run(study)
        Path("study.yaml").write_text(results.config)
        program("run", "study.yaml", "--out", "out")
        self.assertEqual([row["key"] for row in results.tables["tuned"]], ["controller.rereads"])
        assert_same_table(results.tables["tuned"], "out/tuned.csv")
        assert_same_table(results.rows, "out/results.csv")

    def test_takes_pythons_own_values(self):
        hour = datetime.timedelta(hours=1)
        for key, given, plain in [
            ("device.pe_cycles", range(100, 300, 100), [100, 200]),
            ("device.pe_cycles", np.linspace(100, 200, 2), [100, 200]),
            ("device.pe_cycles", (np.int8(100), np.array(200)), [100, 200]),
            ("device.pe_cycles", {100: 0, 200: 0}.keys(), [100, 200]),
            ("scheme.margin_v", np.array([0.1, 0.15], np.float32), [0.1, 0.15]),
            ("scheme.margin_v", pd.Series([0.1, 0.15], dtype="float32"), [0.1, 0.15]),
            ("scheme.alphabet", np.array(["plain", "shallow"]), ["plain", "shallow"]),
            ("workload.interval", [hour, 1.5 * hour, pd.Timedelta("1s 1ns")],
             ["1 h", "90 min", "1000000001 ns"]),
            ("workload.interval", np.array([1, 2], "m8[W]"), ["7 d", "14 d"]),
            ("workload.interval", pd.to_timedelta([1, 2], unit="d"), ["1 d", "2 d"]),
        ]:
            with self.subTest(given=given):
                expected = lrmsim.run({**COUNTER, "sweep": {key: plain}})
                self.assertEqual([point[key] for point in expected.points], plain)
                self.assertEqual(lrmsim.run({**COUNTER, "sweep": {key: given}}).rows, expected.rows)

    def test_keeps_text_as_it_is(self):
        names = ["-1", "=a, \"b\"", "é 😀", "null"]
        cases = {name: {"seed": seed} for seed, name in enumerate(names)}
        results = lrmsim.run({**COUNTER, "stop": None, "sweep": {"cases": cases}})
        self.assertEqual([point["case"] for point in results.points], names)

    def test_refuses_bad_input_in_the_programs_words(self):
        study = {**COUNTER, "device": {"pe_cycle": 1}}
        said = program("run", self.saved(study)).stderr.strip()
        for config, prefix in [("study.yaml", "lrmsim: "), (study, "lrmsim: study.yaml:1: ")]:
            with self.assertRaises(ValueError) as raised:
                lrmsim.run(config)
            self.assertEqual(prefix + str(raised.exception), said)
        loop = {}
        loop["a"] = loop
        for value in [float("nan"), {1, 2}, object(), b"1", 1j, loop, itertools.count(), 1.5,
                      np.timedelta64(1, "M"), pd.NaT, "\udc80"]:
            with self.subTest(value=value), self.assertRaises(ValueError):
                lrmsim.run({**COUNTER, "trials": value})
        for arguments in [{"threads": 0}, {"threads": 10**6}, {"resume": True}]:
            with self.subTest(arguments), self.assertRaises(ValueError):
                lrmsim.run(COUNTER, **arguments)
        self.assertRaisesRegex(ValueError, "cannot read", lrmsim.run, "absent.yaml")

    def test_warns_at_the_callers_line(self):
        with self.assertWarnsRegex(lrmsim.StudyWarning, "^device.pe_cycles: ") as caught:
            lrmsim.run({**COUNTER, "device": {"preset": "ideal", "pe_cycles": 1000}})
        self.assertEqual(caught.filename, __file__)
        with self.assertWarnsRegex(lrmsim.StudyWarning, "no point fits"):
            results = lrmsim.run(COUNTER, overrides={"scheme.margin_v": 5})
        self.assertEqual(results.points[0]["status"], "does_not_fit")

    def test_guards_resumes_and_overwrites_a_folder(self):
        lrmsim.run(COUNTER, out="out")
        self.assertRaisesRegex(ValueError, "earlier run", lrmsim.run, COUNTER, out="out")
        again = lrmsim.run(COUNTER, out="out", resume=True)
        anew = lrmsim.run(COUNTER, out=Path("out"), overwrite=True)
        self.assertEqual(again.rows, anew.rows)
        self.assertEqual((again.info["trials_run"], anew.info["trials_run"]), (0, 3))


class LongCalls(InFolder):
    def interrupt_when(self, condition):
        """Another thread presses Ctrl-C, which it can only do if the interpreter is free."""
        def press():
            while not condition():
                threading.Event().wait(0.01)
            os.kill(os.getpid(), signal.SIGINT)
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        threading.Thread(target=press, daemon=True).start()

    def test_ctrl_c_keeps_the_finished_trials(self):
        shares = [0]
        self.interrupt_when(lambda: shares[-1] > 0)
        with self.assertRaises(KeyboardInterrupt):
            lrmsim.run(ENDLESS, out="out", progress=lambda done, _: shares.append(done))
        while Path("out/.lock").exists():
            threading.Event().wait(0.01)
        self.assertEqual(pd.read_csv("out/points.csv").status[0], "partial")
        self.assertEqual(lrmsim.run(COUNTER).info["state"], "complete")

    def test_draws_and_erases_a_bar_on_a_terminal_and_in_a_notebook(self):
        for redirect, modules in [(contextlib.redirect_stderr, {}),
                                  (contextlib.redirect_stdout, {"ipykernel": mock.Mock()})]:
            screen = io.StringIO()
            screen.isatty = lambda: not modules
            self.interrupt_when(lambda: "left" in screen.getvalue())
            with redirect(screen), mock.patch.dict(sys.modules, modules):
                self.assertRaises(KeyboardInterrupt, lrmsim.run, ENDLESS)
            self.assertRegex(screen.getvalue(), r"\r\[\.+\] +0%  0/1 points .* left *\r +\r$")

    def test_a_cancelled_fit_ends_and_writes_nothing(self):
        script = f"""if True:
            import lrmsim
            def stop(done, words):
                if words.startswith("confirming"):
                    raise KeyboardInterrupt
            try:
                lrmsim.fit({CHIP}, {MEASURED}, overrides={{"trials": 1e9}}, out="f", progress=stop)
            except KeyboardInterrupt:
                print("stopped")"""
        self.assertEqual(subprocess.check_output([sys.executable, "-c", script]), b"stopped\n")
        self.assertEqual(os.listdir(), [])


class Fit(InFolder):
    def test_gives_the_programs_fit_from_any_form_of_data(self):
        frame = pd.DataFrame(MEASURED)
        frame.to_csv("data.csv", index=False)
        test = "workload.age>7 d"
        printed = program("fit", self.saved(CHIP), "--data", "data.csv", "--out", "out",
                          "--hold-out", test).stdout
        frame["workload.age"] = pd.to_timedelta(frame["workload.age"])
        frame["ci_low"] = frame["ci_high"] = np.nan
        for data in [MEASURED, frame, Path("data.csv")]:
            fitted = lrmsim.fit(CHIP, data, hold_out=test)
            assert_same_table(fitted.rows, "out/fit.csv")
            assert_same_table(fitted.constants, "out/constants.csv")
        self.assertTrue(printed.startswith(str(fitted)))
        self.assertEqual(fitted.device.read_text(), Path("out/device.yaml").read_text())
        self.assertEqual(lrmsim.Device(4, settings={"file": fitted.device}).cells, 4)
        with self.assertRaisesRegex(ValueError, "^data:2: .*no such metric"):
            lrmsim.fit(CHIP, [{**MEASURED[0], "metric": "raw_error_rate"}, *MEASURED])


class Codes(unittest.TestCase):
    def test_follows_the_reference_walk(self):
        rows = pd.read_csv(ROOT / "tests/data/walk_1_2_16.csv")[["anchor", "step", "push"]]
        self.assertEqual(lrmsim.Code(1, 2, 16).walk(len(rows)), list(map(tuple, rows.values)))

    def test_full_rank_modulation_visits_each_order_once(self):
        code = lrmsim.Code(4, 4, 4)
        states = [tuple(code.encode(anchor, step)) for anchor, step, _ in code.walk(24)]
        self.assertEqual(sorted(states), list(itertools.permutations(range(4))))

    def test_takes_integers_of_any_size(self):
        code = pickle.loads(pickle.dumps(lrmsim.Code(1, 2, 16384)))
        last = code.anchors - 1
        self.assertTrue(last > 10**4300)
        self.assertTrue(code.decode(np.array(code.encode(last, 1))) == (last, 1))

    def test_a_long_ripple_walk_counts_up(self):
        code = lrmsim.Code.ripple(1024)
        start = code.states - 10**6
        moves = code.walk(9000, *code.position_of(start))
        self.assertEqual([code.count(anchor, step) for anchor, step, _ in moves[::500]],
                         list(range(start, start + 9000, 500)))

    def test_refuses_bad_arguments(self):
        code = lrmsim.Code(1, 2, 16)
        for call in [lambda: lrmsim.Code(1, 2, 60), lambda: lrmsim.Code(1, 2, -16),
                     lambda: lrmsim.Code(1, 2, 16, alphabet="deep"), lambda: code.encode(-1),
                     lambda: code.encode(code.anchors), lambda: code.decode([1] * 16),
                     lambda: code.states, lambda: code.walk(-1)]:
            self.assertRaises(ValueError, call)


class Devices(unittest.TestCase):
    def test_programs_in_whole_pulses(self):
        device = lrmsim.Device(4, "ideal", {"program": {"step_v": 0.5}})
        self.assertEqual(device.program(np.array([0.7, 9, 2], np.float32)[::2], first=1), 2 + 4)
        np.testing.assert_allclose(device.read(), [0, 1, 2, 0], atol=1e-5)
        self.assertRaises(ValueError, device.program, np.ones((2, 2)))
        self.assertRaisesRegex(ValueError, "^pe_cycle: ", lrmsim.Device, 4, None, {"pe_cycle": 1})

    def test_takes_lists_and_any_form_of_time(self):
        device = lrmsim.Device(8, "tlc-3d-li2021", {"retention.spread_v": np.full(8, 0.02)})
        device.program([5] * 8)
        aged = []
        for time in [86400, "24 h", datetime.timedelta(days=1), np.timedelta64(1, "D")]:
            twin = copy.copy(device)
            twin.wait(time)
            aged.append(list(twin.voltages()))
        self.assertEqual(aged, aged[:1] * 4)
        self.assertNotEqual(aged[0], list(device.voltages()))
        self.assertRaises(ValueError, device.wait, "1 month")


class Manual(InFolder):
    def test_its_code_runs_and_draws_a_figure(self):
        os.environ["MPLBACKEND"] = "Agg"
        names = {}
        page = (ROOT / "docs/python.md").read_text()
        with contextlib.redirect_stdout(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("error", lrmsim.StudyWarning)
            exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
        self.assertTrue(Path("retention.png").read_bytes().startswith(b"\x89PNG"))
        curves = [line.get_ydata() for line in names["plt"].gca().lines]
        self.assertEqual(np.shape(curves), (3, 4))
        self.assertTrue(all(0 < curve[0] < curve[-1] for curve in curves))


if __name__ == "__main__":
    unittest.main()
