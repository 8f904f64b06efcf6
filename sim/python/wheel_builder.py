"""The build backend for pip (PEP 517). It needs only CMake, so nothing is downloaded.

CMAKE_ARGS in the environment holds further options for CMake.
"""

import base64
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
VERSION = re.findall(r"project\(lrmsim VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
INFO = f"lrmsim-{VERSION}.dist-info"
METADATA = f"""\
Metadata-Version: 2.1
Name: lrmsim
Version: {VERSION}
Summary: Cell-level flash memory simulator for local rank modulation
Requires-Python: >=3.10
Provides-Extra: numpy
Requires-Dist: numpy; extra == "numpy"
"""


class UnsupportedOperation(Exception):
    """Tells a frontend to build the wheel straight from the checkout."""


def _compile() -> dict[str, bytes]:
    """The files of the package, by their paths in the wheel."""
    advice = f"{ROOT}/scripts/setup python installs what the build needs"
    if not shutil.which("cmake"):
        sys.exit(f"lrmsim: there is no cmake; {advice}")
    cores = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    with tempfile.TemporaryDirectory() as build:
        configure = ["cmake", "-S", str(HERE), "-B", build, "-DCMAKE_BUILD_TYPE=Release",
                     "-DLRMSIM_MPI=OFF", f"-DPython3_EXECUTABLE={sys.executable}"]
        if shutil.which("ninja"):
            configure.append("-GNinja")
        for command in (configure + shlex.split(os.environ.get("CMAKE_ARGS", "")),
                        ["cmake", "--build", build, "--parallel", cores]):
            if subprocess.run(command).returncode != 0:
                sys.exit(f"lrmsim: CMake failed; {advice}")
        package = sorted(Path(build, "python", "lrmsim").iterdir())
        return {f"lrmsim/{file.name}": file.read_bytes() for file in package}


def _record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(content)}\n"


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: object = None) -> str:
    Path(metadata_directory, INFO).mkdir(exist_ok=True)
    Path(metadata_directory, INFO, "METADATA").write_text(METADATA)
    return INFO


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    files = _compile()
    files[f"{INFO}/NOTICES.txt"] = (ROOT / "NOTICES.txt").read_bytes()
    for licence in ("Apache-2.0", "GPL-3", "LGPL-3"):
        if (text := Path("/usr/share/common-licenses", licence)).exists():
            files[f"{INFO}/licenses/{licence}"] = text.read_bytes()
    files[f"{INFO}/METADATA"] = METADATA.encode()
    files[f"{INFO}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: lrmsim\nRoot-Is-Purelib: false\nTag: {tag}\n".encode())
    record = "".join(_record(*file) for file in files.items()) + f"{INFO}/RECORD,,\n"
    files[f"{INFO}/RECORD"] = record.encode()
    wheel = f"lrmsim-{VERSION}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return wheel


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("the module needs the whole repository; build a wheel from that")
