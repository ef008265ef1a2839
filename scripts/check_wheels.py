"""Check that every dependency has a wheel on each supported system. Arguments are Python versions."""

import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

_PYPROJECT = Path(__file__).resolve().parent.parent / "pyproject.toml"
_OLDEST_GLIBC, _NEWEST_GLIBC = 17, 39
# sys_platform and platform_machine, and the wheel tags that such a system takes.
_SYSTEMS = {
    ("win32", "AMD64"): ["win_amd64"],
    ("darwin", "x86_64"): ["macosx_14_0_x86_64"],
    ("darwin", "arm64"): ["macosx_14_0_arm64"],
    ("linux", "aarch64"): [
        "manylinux2014_aarch64",
        *(f"manylinux_2_{minor}_aarch64" for minor in range(_OLDEST_GLIBC, _NEWEST_GLIBC + 1)),
    ],
}


def _requirements(platform: str, machine: str) -> list[str]:
    """pip judges markers by the machine that it runs on, whatever --platform says."""
    system = {"sys_platform": platform, "platform_machine": machine}
    listed = map(Requirement, tomllib.loads(_PYPROJECT.read_text("utf-8"))["project"]["dependencies"])
    return [f"{one.name}{one.specifier}" for one in listed if not one.marker or one.marker.evaluate(system)]


def main(versions: list[str]) -> int:
    failures = 0
    for version in versions or ["3.11"]:
        for system, tags in _SYSTEMS.items():
            with tempfile.TemporaryDirectory() as folder:
                command = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary", ":all:"]
                command += [
                    "--dest",
                    folder,
                    "--python-version",
                    version,
                    *(f"--platform={tag}" for tag in tags),
                ]
                done = subprocess.run([*command, *_requirements(*system)], capture_output=True, text=True)
                numba = [path.name.split("-")[1] for path in Path(folder).glob("numba-*")]
            outcome = (
                done.stderr.strip().splitlines()[-1] if done.returncode else f"ok, with numba {numba[0]}"
            )
            print(f"Python {version}, {' '.join(system)}: {outcome}", flush=True)
            failures += bool(done.returncode)
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
