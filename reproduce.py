"""Set up .venv if need be, then rebuild the results or run the tests.

python reproduce.py              dvc repro; further arguments go to DVC, such as --force
python reproduce.py test         the tests; further arguments go to pytest
python reproduce.py record       add PyVISA, which `smawire record` needs
python reproduce.py benchmark    speed against plain baselines
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

# Not resolved: that turns a mapped drive into a network path, which cmd refuses to work in.
ROOT = Path(__file__).absolute().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")


def python(*arguments: str) -> int:
    # DVC's stages run whichever `smawire` comes first on PATH.
    path = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    return subprocess.call([str(PYTHON), *arguments], cwd=ROOT, env={**os.environ, "PATH": path})


def install(target: str) -> None:
    """Install once, and again only if the requirements change or the folder moves."""
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    fingerprint = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    installed = stamp.read_text(encoding="ascii").split() if stamp.exists() else []
    if fingerprint not in installed or not PYTHON.exists():
        print("Setting up .venv. This takes a few minutes, once.", file=sys.stderr)
        # Only a .venv of our own making is replaced, and not while its Python is running.
        is_active = Path(sys.prefix).resolve() == VENV.resolve()
        try:
            if PYTHON.exists() and (is_active or not installed):
                subprocess.run([PYTHON, "-m", "ensurepip"], check=True, stdout=subprocess.DEVNULL)
            else:
                venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv.")
        installed = [fingerprint]
    if target not in installed:
        pip = ("-m", "pip", "install", "--quiet", "--prefer-binary", "-c", "constraints.txt")
        if python(*pip, "-e", target):
            sys.exit("The installation failed; pip's message is above.")
        point_at_the_source(VENV)
        stamp.write_text("\n".join([*installed, ".", target]), encoding="ascii")


def point_at_the_source(environment: Path) -> None:
    """By a relative path, as Python reads a .pth file in an encoding that may garble ours."""
    for pointer in environment.glob("**/site-packages/_*smawire.pth"):
        pointer.write_text(os.path.relpath(ROOT / "pipeline", pointer.parent), encoding="ascii")


def main(arguments: list[str]) -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if not (3, 11) <= sys.version_info < (3, 15):
        sys.exit("smawire needs Python 3.11 to 3.14. On Windows, try `py -3.14 reproduce.py`.")
    if arguments[:1] == ["test"]:
        install(".[test]")
        return python("-m", "pytest", *arguments[1:])
    if arguments == ["record"]:
        install(".[record]")
        return 0
    install(".")
    if arguments[:1] == ["benchmark"]:
        return python("benchmarks/run.py", *arguments[1:])
    try:
        (ROOT / "params.yaml").read_text(encoding="utf-8")
    except UnicodeDecodeError:
        sys.exit("params.yaml: DVC reads only UTF-8. Save it again with that encoding.")
    if not (ROOT / ".git").exists():  # a zip download
        python("-m", "dvc", "config", "--local", "core.no_scm", "true")
    if any(path.is_symlink() and path.is_dir() for path in (ROOT / "data/raw").rglob("*")):
        python("-m", "smawire", "run", "--stage", "settings")  # DVC misses a newly linked folder
    status = python("-m", "dvc", "repro", *arguments)
    if status == 0:
        print(f"\nThe results are in {ROOT / 'reports'}: start with report.html.", file=sys.stderr)
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
