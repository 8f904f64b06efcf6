"""scripts/findings: from a study's results to a table in the manual."""

import csv
import os
import re
import runpy
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SCRIPT = ROOT / "scripts/findings"
findings = runpy.run_path(str(SCRIPT))
Table, Fault, render = findings["Table"], findings["Fault"], findings["render"]

POINTS = """point,case,ecc.t,status,note
0,a|b,1,ok,
1,a|b,2,unreliable,"too few trials; run more. Also, page_1 is at 900 V"
2,c,1,ok,page_1 is at 1e+03 V
3,c,2,does_not_fit,it needs 9 V
4,d,1,ok,
5,d,2,ok,
"""
RESULTS = """point,metric,value,ci_low,ci_high,status
0,x,0.002,0.0019,0.0022,ok
1,x,1e-15,1e-17,3e-14,unreliable
2,x,0,0,0.037,ok
3,voltage_needed_v,9,9,9,does_not_fit
4,x,1653,1653,1653,ok
5,x,inf,5000,inf,ok
"""


class Findings(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.page = self.folder / "page.md"
        (self.folder / "points.csv").write_text(POINTS)
        (self.folder / "results.csv").write_text(RESULTS)

    def script(self, *arguments):
        return subprocess.run([sys.executable, SCRIPT, "--page", self.page, "--results",
                               self.folder, "--threads", "1", *arguments],
                              capture_output=True, text=True)

    def test_intervals_statuses_and_notes_travel_with_the_figures(self):
        lines = render(Table("study", ["case"], {"": "x"}, ["ecc.t"]), self.folder).splitlines()
        self.assertEqual(lines[:5], [
            "| | t = 1 | t = 2 |",
            "|---|---|---|",
            r"| a\|b | 2.00e-3 ±10% | 1.0e-15 [1.0e-17, 3.0e-14] **unreliable**<sup>1,2</sup> |",
            "| c | <0.037<sup>2</sup> | does not fit |",
            "| d | 1,653 | >5,000 |"])
        self.assertEqual(lines[-2:], ["1. too few trials.", "2. page_1 is at 900–1e+03 V."])

    def test_a_table_that_does_not_suit_its_study_is_refused(self):
        for table, cause in [
                (Table("study", ["case"], {"": "x"}), "share a cell"),
                (Table("study", ["seed"], {"": "x"}), "does not sweep seed"),
                (Table("study", ["case", "ecc.t"], {"": "y"}), "no metric y"),
                (Table("study", ["case"], {"": "x"}, only={"ecc.t": ["3"]}), "ecc.t is 3")]:
            with self.assertRaisesRegex(Fault, cause):
                render(table, self.folder)

    def test_the_page_and_the_script_have_the_same_tables_of_shipped_studies(self):
        marked = re.findall(r"<!-- table (\w+) -->", (ROOT / "docs/findings.md").read_text())
        self.assertCountEqual(marked, findings["TABLES"])
        for table in findings["TABLES"].values():
            self.assertTrue((ROOT / f"configs/{table.study}.yaml").exists(), table.study)

    def test_a_named_table_is_run_and_nothing_else_changes(self):
        before, after = "a\n<!-- table sensing -->\n", "<!-- end -->\nb\n<!-- end -->\n"
        self.page.write_text(before + "stale\n" + after)
        ran = self.script("sensing", "--program", os.environ["LRMSIM"])
        self.assertEqual(ran.returncode, 0, ran.stderr)
        text = self.page.read_text()
        self.assertTrue(text.startswith(before) and text.endswith(after) and "stale" not in text)
        with (self.folder / "rank_sensing/results.csv").open() as file:
            rate = next(float(row["value"]) for row in csv.DictReader(file)
                        if row["metric"] == "cell_error_rate")
        shown = re.search(r"\| its thresholds \| (\S+)", text)[1]
        self.assertAlmostEqual(float(shown) / rate, 1, delta=0.005)  # Three digits are shown.

        self.page.write_text(before + after)
        self.assertEqual(self.script("sensing", "--no-run", "--program", "absent").returncode, 0)
        self.assertEqual(self.page.read_text(), text)

    def test_a_missing_end_marker_costs_no_text(self):
        text = "<!-- table sensing -->\nprose\n<!-- table bake -->\n<!-- end -->\n"
        self.page.write_text(text)
        ran = self.script("sensing", "--no-run")
        self.assertEqual((ran.returncode, self.page.read_text()), (2, text))
        self.assertIn("lacks the lines", ran.stderr)


if __name__ == "__main__":
    unittest.main()
