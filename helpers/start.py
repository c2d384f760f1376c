"""Set peakdrift up in .venv, and use it. Needs nothing but Python 3.11 or later, with pip.

python helpers/start.py run [...]     run the notebooks, as `peakdrift run` does
python helpers/start.py lab [...]     open them in JupyterLab; any other subcommand works too
python helpers/start.py test [...]    lint, type check and run every test; or, given
                                      arguments, pass those to pytest alone
python helpers/start.py test --fast   lint, type check and run the tests of the package itself

PEAKDRIFT_EXTRAS names further extras of pyproject.toml to install, such as "obspy,dask".
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
INSTALLED = VENV / "peakdrift-installed.txt"
"""Written once an install has finished: a fingerprint of pyproject.toml, then the extras."""
UNFINISHED = VENV / "peakdrift-unfinished.txt"
"""Present while an install is under way. pip may leave a package half written if it is stopped."""


def main(arguments: "list[str]") -> int:
    """Do what the command line asks, and return the exit status."""
    if not arguments or arguments[0] in ("-h", "--help"):
        print(__doc__)
        return 0 if arguments else 2
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"peakdrift needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    extras = set(os.environ.get("PEAKDRIFT_EXTRAS", "").replace(",", " ").split())
    if arguments[0] == "test":
        install(extras | {"test"})
        return test(arguments[1:])
    install(extras)
    command = [str(PYTHON), "-P", "-m", "peakdrift", *arguments]
    if os.name == "posix":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is the command's to answer
    return subprocess.call(command)


def install(extras: "set[str]") -> None:
    """Make sure that .venv holds this checkout, its dependencies and the extras."""
    wanted = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    have = INSTALLED.read_text().split() if INSTALLED.exists() else []
    if {wanted, *extras} <= set(have) and succeeds("-c", ""):
        return
    print(f"Installing peakdrift into {VENV}. The first time takes a few minutes.", flush=True)
    if UNFINISHED.exists() or not succeeds("-c", ""):
        build_environment()
        have = []
    INSTALLED.unlink(missing_ok=True)
    UNFINISHED.touch()
    if not succeeds("-m", "pip", "--version") and not succeeds("-m", "ensurepip"):
        sys.exit("This Python cannot set up pip. On Debian or Ubuntu, install python3-venv.")
    target = f".[{','.join(sorted(extras))}]" if extras else "."
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # The newest numba has no wheel for an Intel Mac, where building one fails. An older has.
    wheels = ["--prefer-binary", "--only-binary=numba,llvmlite"]
    status = subprocess.call([*pip, *wheels, "--editable", target], cwd=ROOT)
    if status == 0 and "peers" in extras:  # asva pins an old NumPy, so no extra can name it
        status = subprocess.call([*pip, *wheels, "--no-deps", "asva==0.3.1"])
    if status in (0, 1):  # pip ended of its own accord: a lost connection costs no environment
        UNFINISHED.unlink()
    if status:
        sys.exit("The install failed: see pip's message above, and then run this command again.")
    kept = have[1:] if wanted in have else []
    INSTALLED.write_text(" ".join([wanted, *sorted({*extras, *kept})]))


def build_environment() -> None:
    """Make .venv afresh, with the Python that this script, or its environment, came from."""
    ours = UNFINISHED.exists() or (VENV / "pyvenv.cfg").exists()
    if not ours and any(VENV.glob("*")):
        sys.exit(f"{VENV} is not a virtual environment: move it away, and run this command again.")
    base = getattr(sys, "_base_executable", sys.executable)
    VENV.mkdir(exist_ok=True)
    UNFINISHED.touch()
    for path in set(VENV.iterdir()) - {UNFINISHED}:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    if subprocess.call([base, "-m", "venv", "--without-pip", VENV]):
        sys.exit(f"No environment could be made in {VENV}: see the message above.")


def succeeds(*arguments: str) -> bool:
    """Whether the environment's Python runs with these arguments."""
    try:
        return subprocess.run([PYTHON, *arguments], capture_output=True).returncode == 0
    except OSError:
        return False


def test(arguments: "list[str]") -> int:
    """Run every check, even after one has failed."""
    whole = arguments in ([], ["--fast"])
    checks = [["pytest", "--nbval", *arguments]]
    if whole:
        checks[0] += ["--numprocesses=2", "--dist=loadfile", "notebooks", "tests"]
        checks[:0] = [["ruff", "check", "."], ["ruff", "format", "--check", "."], ["mypy"]]
    failed = []
    # The tests start many processes, and each would compile the same source again.
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    environment.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")  # idle threads sleep, and do not spin
    for check in checks:
        print("==", *check, flush=True)
        if subprocess.call([PYTHON, "-m", *check], cwd=ROOT if whole else None, env=environment):
            failed.append(" ".join(check))
    if failed:
        print("Failed:", "; ".join(failed))
    return 1 if failed else 0


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        print("Interrupted. Run the same command again to go on.", file=sys.stderr)
        sys.exit(130)
