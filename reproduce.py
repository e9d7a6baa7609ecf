"""Set up .venv if need be, then rebuild the results or run the tests.

python reproduce.py              dvc repro; further arguments go to DVC, such as --force
python reproduce.py test         the tests, on every core; further arguments go to pytest
python reproduce.py record       add PyVISA, which `smawire record` needs
python reproduce.py benchmark    speed against plain baselines
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

# resolve() would turn a mapped drive into a network path, in which cmd refuses to work.
ROOT = Path(__file__).absolute().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")


def python(*arguments: str) -> int:
    """Run the Python of .venv with these arguments, and return its exit status."""
    # DVC's stages run whichever `smawire` comes first on PATH.
    path = f"{SCRIPTS}{os.pathsep}{os.environ.get('PATH', '')}"
    return subprocess.call([str(PYTHON), *arguments], cwd=ROOT, env={**os.environ, "PATH": path})


def install(target: str) -> None:
    """Install a target of pip, such as ".[test]", into .venv, unless it is there already.

    .venv/installed.txt lists the targets, after a checksum of the requirements and of this folder's
    path. Everything is installed again if that checksum changes.
    """
    requirements = (ROOT / "pyproject.toml").read_bytes() + (ROOT / "constraints.txt").read_bytes()
    checksum = hashlib.sha256(requirements + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    installed = stamp.read_text(encoding="ascii").split() if stamp.exists() else []
    if checksum not in installed or not PYTHON.exists():
        set_up_venv(was_made_here=bool(installed))
        installed = [checksum]
    if target not in installed:
        pip_install = ("-m", "pip", "install", "--quiet", "--prefer-binary")
        if python(*pip_install, "-c", "constraints.txt", "-e", target) != 0:
            sys.exit("The installation failed; pip's message is above.")
        point_at_the_source(VENV)
        stamp.write_text("\n".join([*installed, ".", target]), encoding="ascii")


def set_up_venv(was_made_here: bool) -> None:
    """Make a new .venv. One that the user made, or that is running now, is kept and given pip."""
    print("Setting up .venv. This takes a few minutes, once.", file=sys.stderr)
    is_running = Path(sys.prefix).resolve() == VENV.resolve()
    try:
        if PYTHON.exists() and (is_running or not was_made_here):
            subprocess.run([PYTHON, "-m", "ensurepip"], check=True, stdout=subprocess.DEVNULL)
        else:
            venv.create(VENV, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Could not make .venv: {error}\nOn Debian or Ubuntu, install python3-venv.")


def point_at_the_source(environment: Path) -> None:
    """Make the environment find pipeline/ by a relative path.

    Python reads a .pth file in the system's encoding, which may garble the name of this folder.
    """
    for pointer in environment.glob("**/site-packages/_*smawire.pth"):
        pointer.write_text(os.path.relpath(ROOT / "pipeline", pointer.parent), encoding="ascii")


def pytest_arguments(arguments: list[str]) -> list[str]:
    """Return the arguments for pytest. It uses every core, unless a later -n says otherwise."""
    return ["-n", "logical", *arguments]


def rebuild(arguments: list[str]) -> int:
    """Run `dvc repro` with these arguments, and return its exit status."""
    try:
        (ROOT / "params.yaml").read_text(encoding="utf-8")
    except UnicodeDecodeError:
        sys.exit("params.yaml: DVC reads only UTF-8. Save it again with that encoding.")
    raw = ROOT / "data/raw"
    if (ROOT / "data/raw.dvc").exists() and not raw.exists():
        sys.exit("The logs are in a backup. Activate .venv, and run `dvc pull` first.")
    if not (ROOT / ".git").exists():  # the folder was unpacked from a zip
        python("-m", "dvc", "config", "--local", "core.no_scm", "true")
    has_linked_folder = any(path.is_symlink() and path.is_dir() for path in raw.rglob("*"))
    if has_linked_folder:  # DVC does not notice a new one by itself
        python("-m", "smawire", "run", "--stage", "settings")
    status = python("-m", "dvc", "repro", *arguments)
    if status == 0:
        print(f"\nThe results are in {ROOT / 'reports'}: start with report.html.", file=sys.stderr)
    return status


def main(arguments: list[str]) -> int:
    """Do what the command line asks, and return the exit status."""
    command = arguments[0] if arguments else ""
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    if not (3, 11) <= sys.version_info < (3, 15):
        sys.exit("smawire needs Python 3.11 to 3.14. On Windows, try `py -3.14 reproduce.py`.")
    if command == "test":
        install(".[test]")
        return python("-m", "pytest", *pytest_arguments(arguments[1:]))
    if command == "record":
        install(".[record]")
        return 0
    install(".")
    if command == "benchmark":
        return python("benchmarks/run.py", *arguments[1:])
    return rebuild(arguments)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
