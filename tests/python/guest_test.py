"""The module as a guest in its host: threads, exits, other processes, signals and memory."""

import copy
import multiprocessing
import os
import pickle
import random
import signal
import subprocess
import sys
import tarfile
import textwrap
import unittest
import warnings
import zipfile
from pathlib import Path
from unittest import mock

import numpy as np

import lrmsim
from module_test import CHIP, COUNTER, ENDLESS, MEASURED, ROOT, InFolder, program

SOLVE = {"trials": 4, "device": {"preset": "ideal"}, "scheme": {"kind": "rm", "n": 2},
         "workload": {"kind": "storage", "cells": 512},
         "solve": {"key": "device.read.noise_v", "from": 0.01, "to": 1, "at_most": 0.02,
                   "metric": "raw_bit_error_rate", "pilot_trials": 1500}}
# Its pilot would take days.
ENDLESS_PILOT = {**SOLVE, "workload": {"kind": "storage", "cells": 2**22},
                 "solve": {**SOLVE["solve"], "pilot_trials": 10**6}}
POOR = [{**row, "value": rate} for row, rate in zip(MEASURED, [3e-2, 1e-4, 3e-2])]


def fit_chip(look_at_device=False):
    fitted = lrmsim.fit(CHIP, MEASURED, threads=1)
    if look_at_device:
        assert fitted.device.exists()
    return fitted


def go_on(device):
    seen = [device.read()]
    device.wait("1 d")
    device.program([4.5] * device.cells)
    seen.append(device.read())
    device.erase()
    return [list(volts) for volts in [*seen, device.read()]]


def used_device(seed, preset="tlc-3d-li2021", settings=None):
    chance = random.Random(seed)
    device = lrmsim.Device(16, preset, settings, seed)
    calls = [lambda: device.erase(), lambda: device.read(), lambda: device.voltages(),
             lambda: device.program([chance.uniform(2, 4) for _ in range(8)], chance.randrange(9)),
             lambda: device.wait(chance.uniform(0, 1e5)),
             lambda: device.set_temperature(chance.uniform(0, 85)),
             lambda: copy.copy(device).erase()]
    for _ in range(40):
        chance.choice(calls)()
        if chance.random() < 0.1:
            device = copy.copy(device)
    return device


class InScript(InFolder):
    def script(self, text):
        """What it prints. It must end well, in silence, and with no temporary file left."""
        Path("tmp").mkdir(exist_ok=True)
        done = subprocess.run([sys.executable, "-c", "import lrmsim\n" + textwrap.dedent(text)],
                              capture_output=True, text=True, timeout=300,
                              env={**os.environ, "TMPDIR": os.path.abspath("tmp")})
        self.assertEqual((done.returncode, done.stderr, os.listdir("tmp")), (0, "", []))
        return done.stdout


class Exit(InScript):
    def test_daemon_threads_end_in_silence(self):
        for work in [f"lrmsim.run({ENDLESS}, threads=1)", f"lrmsim.run({COUNTER}, threads=1)",
                     f"lrmsim.run({ENDLESS_PILOT}, threads=1, out='out')",
                     f"lrmsim.fit({CHIP}, {MEASURED}, overrides={{'trials': 1e9}}, threads=1)",
                     "lrmsim.Device(4096, 'tlc-3d-li2021')", "device.program(targets)",
                     "device.read()", "lrmsim.Code(1, 2, 1024).walk(50)"]:
            with self.subTest(work):
                self.script(f"""
                    import threading, time
                    device, targets = lrmsim.Device(65536), [3] * 65536
                    begun = threading.Event()
                    def work():
                        while True:
                            begun.set()
                            {work}
                    threading.Thread(target=work, daemon=True).start()
                    begun.wait()
                    time.sleep(0.3)""")

    def test_an_exit_handler_can_run_a_study(self):
        script = (f"import atexit; atexit.register(lambda: print(lrmsim.run({COUNTER}).info"
                  "['state'])); import lrmsim")
        self.assertEqual(subprocess.check_output([sys.executable, "-c", script]), b"complete\n")

    def test_a_forked_child_leaves_its_parents_jobs_and_files_alone(self):
        printed = self.script(f"""
            import os, sys, threading
            device = lrmsim.fit({CHIP}, {MEASURED}, threads=1).device
            begun = threading.Event()
            threading.Thread(daemon=True, target=lambda: lrmsim.run(
                {ENDLESS}, threads=1, progress=lambda done, _: done > 0 and begun.set())).start()
            begun.wait()
            if os.fork() == 0:
                sys.exit(lrmsim.run({COUNTER}).info["trials_run"])
            print(os.waitstatus_to_exitcode(os.wait()[1]), device.exists())""")
        self.assertEqual(printed, "3 True\n")

    def test_a_fork_waits_for_a_call_on_a_device(self):
        printed = self.script("""
            import os, signal, threading
            device = lrmsim.Device(2**18)
            begun = threading.Event()
            def work():
                while True:
                    device.erase()
                    begun.set()
            threading.Thread(target=work, daemon=True).start()
            begun.wait()
            if os.fork() == 0:
                signal.alarm(60)
                device.erase()
                os._exit(7)
            print(os.waitstatus_to_exitcode(os.wait()[1]))""")
        self.assertEqual(printed, "7\n")


class Host(InScript):
    def test_signals_and_locale_stay_as_they_were(self):
        self.script(f"""
            import locale, re
            locale.setlocale(locale.LC_ALL, "C.UTF-8")
            def state():
                status = open("/proc/self/status").read()
                masks = re.findall(r"Sig(?:Blk|Ign|Cgt):\\s*(\\w+)", status)
                # The C library keeps the signals 32 and 33 for its threads.
                return [int(mask, 16) & ~(3 << 31) for mask in masks], locale.setlocale(6)
            before = state()
            lrmsim.run({COUNTER})
            lrmsim.fit({CHIP}, {MEASURED})
            assert state() == before""")

    def test_freed_memory_goes_back_to_the_system(self):
        printed = self.script(f"""
            def held_mb():
                return int(open("/proc/self/statm").read().split()[1]) * 4096 / 2**20
            lrmsim.run({COUNTER})
            before = held_mb()
            blocks = [b"x" * 2**23 for _ in range(25)]
            del blocks
            print(held_mb() - before)
            lrmsim.Device(2**24, "ideal")
            print(held_mb() - before)""")
        for kept_mb in printed.split():
            self.assertLess(float(kept_mb), 32)  # Of 200 and 128.


class Pickles(InFolder):
    def test_a_device_goes_on_as_it_would_have(self):
        noisy = {"pe_cycles": 3000, "program": {"verify": "noisy", "step_sigma_v": 0.02}}
        for seed in range(12):
            device = used_device(seed, *[("tlc-3d-li2021", None), ("mlc-pan2011", noisy)][seed % 2])
            self.assertRaises(ValueError, device.program, [1] * 17)
            twins = [pickle.loads(pickle.dumps(device)), copy.copy(device), copy.deepcopy(device)]
            twins += [pickle.loads(pickle.dumps(twin)) for twin in twins]
            expected = go_on(device)
            for twin in twins:
                self.assertEqual(go_on(twin), expected)

    def test_a_device_carries_its_file(self):
        Path("chip.yaml").write_text("device: {erase: {mean_v: -2.5}}")
        device = used_device(1, None, {"file": "chip.yaml"})
        Path("chip.yaml").unlink()
        self.assertEqual(go_on(pickle.loads(pickle.dumps(device))), go_on(device))

    def test_a_device_is_never_restored_wrongly(self):
        device = used_device(1)
        device._device.erase()  # As if another version drew other numbers.
        self.assertRaises(pickle.UnpicklingError, pickle.loads, pickle.dumps(device))
        with mock.patch.object(lrmsim._device._History, "MOST_BYTES", 10**5):
            device = lrmsim.Device(1000)
            for _ in range(100):
                device.program(np.full(1000, 3.0))
            self.assertLess(len(pickle.dumps(device)), 10**4)
            for step in range(20):
                device.program(np.full(1000, 3 + step / 100))
            self.assertRaisesRegex(pickle.PicklingError, "pe_cycles", pickle.dumps,
                                   copy.copy(copy.copy(device)))

    def test_objects_cross_to_and_from_other_processes(self):
        fitted = fit_chip()
        for method in ["spawn", "fork"]:
            device = used_device(2)
            with multiprocessing.get_context(method).Pool(1) as pool:
                theirs = pool.apply(fit_chip, [method == "spawn"])
                results = pool.apply(lrmsim.run, [COUNTER])
                volts = pool.apply(go_on, [device])
                code = pool.apply(lrmsim.Code.ripple, [40])
                self.assertRaisesRegex(ValueError, "cannot read", pool.apply, lrmsim.run, ["no"])
                pool.close()
                pool.join()
            self.assertEqual(theirs.device.read_bytes(), fitted.device.read_bytes())
            self.assertEqual(results.rows, lrmsim.run(COUNTER).rows)
            self.assertEqual(volts, go_on(device))
            self.assertEqual(code.walk(9), lrmsim.Code.ripple(40).walk(9))

    def test_a_fit_keeps_its_own_device_when_its_folder_changes(self):
        fitted = lrmsim.fit(CHIP, MEASURED, out="out")
        self.assertEqual(fitted.device, Path("out/device.yaml").absolute())
        own = fitted.device.read_bytes()
        Path("out/device.yaml").write_text("device: {}")
        for twin in [fitted, copy.deepcopy(fitted), pickle.loads(pickle.dumps(fitted))]:
            self.assertEqual(twin.device.read_bytes(), own)

    def test_small_values_are_copied_whole(self):
        code = lrmsim.Code(1, 2, 64, alphabet="shallow")
        code.label = "mine"
        for duplicate in [copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))]:
            self.assertEqual((duplicate(code).label, duplicate(code).encode(9)),
                             ("mine", code.encode(9)))
            for value in [lrmsim.Position(2**99, 1), code.walk(1)[0], lrmsim.StudyWarning("a")]:
                self.assertEqual(repr(duplicate(value)), repr(value))


class Warnings(InFolder):
    def setUp(self):
        super().setUp()
        catcher = warnings.catch_warnings()
        catcher.__enter__()
        self.addCleanup(catcher.__exit__)
        warnings.simplefilter("ignore", lrmsim.StudyWarning)

    def test_a_points_note_is_on_its_rows(self):
        study = {**COUNTER, "sweep": {"scheme.margin_v": [0.1, 5]}}
        results = lrmsim.run(study, out="out")
        note = results.points[1]["note"]
        self.assertIn("max_v", note)
        for seen in [results, lrmsim.Results("out"), lrmsim.run(study, out="out", resume=True)]:
            self.assertEqual({(row["point"], row["note"]) for row in seen.rows},
                             {(0, None), (1, note)})
            self.assertEqual(seen.warnings[-1], f"point 1: {note}")
            self.assertEqual(seen.warnings, results.warnings)
        self.assertRaisesRegex(ValueError, "has no fit.csv", lrmsim.Fit, "out")

    def test_extrapolation_and_a_poor_device_are_on_the_rows(self):
        study = {**ENDLESS, "trials": 2}
        for overrides, word in [({"device.pe_cycles": 20000}, "outside the measured range"),
                                ({"device": {"file": lrmsim.fit(CHIP, POOR).device},
                                  "device.pe_cycles": 1000}, "poor")]:
            results = lrmsim.run(study, overrides=overrides, out="out", overwrite=True)
            for seen in [results, lrmsim.Results("out")]:
                self.assertIn(word, " ".join(seen.warnings))
                self.assertTrue(all(word in row["note"] for row in seen.rows))

    def test_a_poor_fit_says_so_on_its_rows(self):
        for fitted in [lrmsim.fit(CHIP, POOR, out="out"), lrmsim.Fit("out")]:
            self.assertRegex(" ".join(fitted.warnings), "poor")
            for row in fitted.rows + fitted.constants:
                self.assertRegex(row["warning"], "poor")
        good = fit_chip()
        self.assertEqual(good.warnings, [])
        self.assertEqual(lrmsim.fit(CHIP, good.rows).warnings, [])


class Pilots(InFolder):
    def interrupt(self, study, **arguments):
        def press(done, words):
            if Path("out/.lock").exists():
                raise KeyboardInterrupt
        self.assertRaises(KeyboardInterrupt, lrmsim.run, study, out="out", progress=press,
                          threads=1, **arguments)

    def test_ctrl_c_ends_a_pilot_and_frees_the_folder(self):
        self.interrupt(ENDLESS_PILOT)
        self.interrupt(ENDLESS_PILOT, resume=True)
        self.assertEqual(lrmsim.Results("out").points[0]["status"], "not_run")
        words = ["run", self.saved(ENDLESS_PILOT), "--out", "cli", "--threads", "1"]
        with subprocess.Popen([os.environ["LRMSIM"], *words], stdout=subprocess.DEVNULL,
                              stderr=subprocess.PIPE, text=True) as run:
            while not Path("cli/run.json").exists() and run.poll() is None:
                signal.sigtimedwait([], 0.01)
            run.send_signal(signal.SIGINT)
            self.assertIn("--resume", run.stderr.read())
        self.assertEqual((run.returncode, lrmsim.Results("cli").info["state"]), (130, "partial"))

    def test_the_folder_resumes_to_the_same_bytes(self):
        self.interrupt(SOLVE)
        lrmsim.run(SOLVE, out="out", resume=True)
        program("run", self.saved(SOLVE), "--out", "unbroken")
        for file in Path("unbroken").glob("*.csv"):
            self.assertEqual(file.read_bytes(), Path("out", file.name).read_bytes())
        self.assertEqual(lrmsim.Results("unbroken").points[0]["status"], "ok")


class Packages(InFolder):
    def test_an_sdist_holds_the_source_and_a_backend_that_knows_its_version(self):
        def backend(folder, call):
            script = f"import wheel_builder; print(wheel_builder.{call}({os.getcwd()!r}))"
            return subprocess.check_output([sys.executable, "-Bc", script], cwd=folder,
                                           text=True).strip()
        with tarfile.open(backend(ROOT / "sim/python", "build_sdist")) as archive:
            archive.extractall()
        top = Path(f"lrmsim-{lrmsim.__version__}")
        self.assertIn('backend-path = ["sim/python"]', (top / "pyproject.toml").read_text())
        info = backend(top / "sim/python", "prepare_metadata_for_build_editable")
        self.assertEqual(Path(info, "METADATA").read_text(), (top / "PKG-INFO").read_text())

    def test_an_editable_install_uses_the_source_in_place(self):
        with mock.patch.object(sys, "path", [str(ROOT / "sim/python"), *sys.path]):
            import wheel_builder
        built = [file for file in Path(lrmsim.__file__).parent.iterdir() if file.is_file()]
        Path("NOTICES.txt").touch()
        with mock.patch.multiple(wheel_builder, ROOT=Path.cwd(), _compile=lambda build: built):
            zipfile.ZipFile(wheel_builder.build_editable(".")).extractall("site")
        script = ("import os, site; site.addsitedir('site'); import lrmsim; "
                  "print(os.path.realpath(lrmsim.__file__), lrmsim.Code(3, 3, 3).encode(0))")
        self.assertEqual(
            subprocess.check_output([sys.executable, "-IBc", script], text=True),
            f"{ROOT}/sim/python/lrmsim/__init__.py {lrmsim.Code(3, 3, 3).encode(0)}\n")


if __name__ == "__main__":
    unittest.main()
