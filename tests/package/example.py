"""example.py PREFIX PROGRAM: the module under PREFIX works, and agrees with the program."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import lrmsim

prefix, program = sys.argv[1:]
package = Path(lrmsim.__file__).parent
assert package.is_relative_to(prefix), package
assert (package / "py.typed").exists() and (package / "_native.pyi").exists()
libraries = [line for line in Path("/proc/self/maps").open() if "liblrmsim" in line]
assert libraries and all(prefix in line for line in libraries), libraries

study = {"trials": 2, "device": {"program.step_v": 0.05}, "scheme": {"kind": "lrm", "n": 64},
         "workload": {"kind": "counter", "increments": 200}}
with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    (folder / "study.yaml").write_text(json.dumps(study))
    subprocess.run([program, "run", "study.yaml", "--out", "a", "--quiet"], cwd=folder, check=True)
    assert lrmsim.run(study, out=folder / "b").rows
    assert (folder / "a/results.csv").read_bytes() == (folder / "b/results.csv").read_bytes()

code = lrmsim.Code(1, 2, 1024)
device = lrmsim.Device(1024, "ideal", {"program.step_v": 0.01, "program.max_v": 20})
device.program([0.1 * level for level in code.encode(2**100)])
assert code.decode(device.read()) == (2**100, 0)
