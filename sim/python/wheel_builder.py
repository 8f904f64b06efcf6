"""The build backend for pip (PEP 517 and 660). It needs only CMake, so nothing is downloaded.

CMAKE_ARGS in the environment holds further options for CMake.
"""

import base64
import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
if not (ROOT / "core").is_dir():
    sys.exit("lrmsim: this folder was copied without the rest of the source; give pip sim/python "
             "within a whole checkout, or an sdist")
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
PYTHON = f"cp{sys.version_info.major}{sys.version_info.minor}"
TAG = f"{PYTHON}-{PYTHON}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
SOURCES = ("CMakeLists.txt", "NOTICES.txt", "README.md", "configs", "core", "docs", "models",
           "scripts", "sim")


def _compile(build: Path) -> list[Path]:
    """Builds in that folder, and returns the files of the package."""
    advice = "scripts/setup python, in lrmsim's source, installs what the build needs"
    if not shutil.which("cmake"):
        sys.exit(f"lrmsim: there is no cmake; {advice}")
    cores = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
    configure = ["cmake", "-S", str(HERE), "-B", str(build), "-DCMAKE_BUILD_TYPE=Release",
                 "-DLRMSIM_MPI=OFF", f"-DPython3_EXECUTABLE={sys.executable}"]
    if shutil.which("ninja") and not (build / "CMakeCache.txt").exists():
        configure.append("-GNinja")
    for command in (configure + shlex.split(os.environ.get("CMAKE_ARGS", "")),
                    ["cmake", "--build", str(build), "--parallel", cores]):
        if subprocess.run(command).returncode != 0:
            sys.exit(f"lrmsim: CMake failed; {advice}")
    return sorted(file for file in (build / "python" / "lrmsim").iterdir() if file.is_file())


def _record(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={digest},{len(content)}\n"


def _pack(wheel_directory: str, files: dict[str, bytes]) -> str:
    files[f"{INFO}/NOTICES.txt"] = (ROOT / "NOTICES.txt").read_bytes()
    for licence in ("Apache-2.0", "GPL-3", "LGPL-3"):
        if (text := Path("/usr/share/common-licenses", licence)).exists():
            files[f"{INFO}/licenses/{licence}"] = text.read_bytes()
    files[f"{INFO}/METADATA"] = METADATA.encode()
    files[f"{INFO}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: lrmsim\nRoot-Is-Purelib: false\nTag: {TAG}\n".encode())
    record = "".join(_record(*file) for file in files.items()) + f"{INFO}/RECORD,,\n"
    files[f"{INFO}/RECORD"] = record.encode()
    wheel = f"lrmsim-{VERSION}-{TAG}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return wheel


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: object = None) -> str:
    Path(metadata_directory, INFO).mkdir(exist_ok=True)
    Path(metadata_directory, INFO, "METADATA").write_text(METADATA)
    return INFO


prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory() as build:
        return _pack(wheel_directory,
                     {f"lrmsim/{file.name}": file.read_bytes() for file in _compile(Path(build))})


def build_editable(wheel_directory: str, config_settings: object = None,
                   metadata_directory: str | None = None) -> str:
    """Points Python to a folder of links: to the source's own files, and to the compiled ones."""
    build = ROOT / f"build-editable-{PYTHON}"
    files = _compile(build)
    links = build / "editable" / "lrmsim"
    shutil.rmtree(links, ignore_errors=True)
    links.mkdir(parents=True)
    for file in files:
        source = HERE / "lrmsim" / file.name
        (links / file.name).symlink_to(source if source.exists() else file)
    return _pack(wheel_directory, {"lrmsim.pth": os.fsencode(links.parent) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """The repository without its tests, and with a pyproject.toml at its top."""
    top = f"lrmsim-{VERSION}"
    project = (HERE / "pyproject.toml").read_text().replace('["."]', '["sim/python"]')

    def wanted(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        name = Path(entry.name).name
        if name.startswith(".") or name in ("__pycache__", "dist"):
            return None
        entry.uid = entry.gid = 0
        entry.uname = entry.gname = ""
        return entry

    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for name in SOURCES:
            archive.add(ROOT / name, f"{top}/{name}", filter=wanted)
        for name, text in (("PKG-INFO", METADATA), ("pyproject.toml", project)):
            entry = tarfile.TarInfo(f"{top}/{name}")
            entry.size = len(text.encode())
            entry.mtime = int((HERE / "pyproject.toml").stat().st_mtime)
            archive.addfile(entry, io.BytesIO(text.encode()))
    return f"{top}.tar.gz"
