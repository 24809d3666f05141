"""Inputs named as outputs, full disks, damaged caches and early interrupts."""

import os
import signal
import stat
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from support import CASES, ROOT

import edgeray
from edgeray.results import seal
from raytrace.engine.kernel_cache import CheckedCache

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX modes and signals")
WALL = "0,-20\n20,-17\n40,-2\n60,30\n"
OWN = '[reflector]\nkind = "profile"\npoints_file = "{}"\n'
OWN += '[receiver]\nkind = "tube"\ndiameter_mm = 25\n'


@pytest.mark.parametrize(
    ("name", "command"),
    [
        ("wall.csv", "run own.toml --csv wall.csv"),
        ("a-flux.csv", "run own.toml --csv a.csv"),
        ("wall.csv", "export own.toml -o ./wall.csv"),
        ("wall.csv", "sweep cpc-tube own.toml -o wall.csv"),
        ("wall.csv", "annual cpc-tube --weather wall.csv --csv wall.csv"),
    ],
)
def test_no_command_overwrites_a_file_that_it_reads(cli, monkeypatch, name, command):
    Path(name).write_text(WALL)
    Path("own.toml").write_text(OWN.format(name))
    monkeypatch.delattr("raytrace.trace")
    outcome = cli(*command.split(), "--force")
    assert (outcome.status, "is also an input" in outcome.err, Path(name).read_text()) == (
        2,
        True,
        WALL,
    )


def test_nor_does_an_export_from_python_and_the_guard_ends_with_its_command():
    Path("wall.csv").write_text(WALL)
    Path("own.toml").write_text(OWN.format("wall.csv"))
    with pytest.raises(edgeray.InputError, match="is also an input"):
        edgeray.export("own.toml", "wall.csv", force=True)
    edgeray.export("cpc-tube", "wall.csv", force=True)
    assert Path("wall.csv").read_text().startswith("x_mm")


@posix_only
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_force_keeps_a_files_mode(mode):
    Path("a.csv").touch()
    Path("a.csv").chmod(mode)
    edgeray.export("cpc-tube", "a.csv", force=True)
    assert stat.S_IMODE(Path("a.csv").stat().st_mode) == mode


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize(
    "command", [["example", "ls2"], ["--help"], ["run", CASES / "v-trough.toml", "-o", "a.h5"]]
)
def test_standard_output_on_a_full_disk_is_a_message(command):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "edgeray", *command],
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith(
        "error: cannot write to standard output: No space"
    )
    assert Path("a.h5").exists() == ("run" in command)


@posix_only
@pytest.mark.parametrize("module", ["typer", "numpy", "numba"])
def test_ctrl_c_during_an_import_is_no_traceback(module):
    script = (
        "import os, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler); "
        f"sys.addaudithook(lambda e, a: e == 'import' and a[0] == '{module}' "
        f"and os.kill(os.getpid(), {int(signal.SIGINT)})); "
        "from edgeray.__main__ import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "run", "cpc-tube"], capture_output=True, text=True
    )
    assert (done.returncode, done.stderr.strip()) == (130, "Stopped.")


def tripled(number):
    return 3 * number


def through_the_cache():
    """The answer, and whether it had to be compiled."""
    kernel = numba.njit(tripled)
    kernel._cache = CheckedCache(tripled)
    return kernel(2), bool(kernel.stats.cache_misses)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
@pytest.mark.parametrize(
    "damage", [lambda data: data[:99], lambda data: data[:900] + b"?" * 9 + data[909:] + b"?"]
)
def test_a_damaged_cache_is_compiled_again_and_corrected(monkeypatch, tmp_path, pattern, damage):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert [through_the_cache(), through_the_cache()] == [(6, True), (6, False)]
    (path,) = tmp_path.rglob(pattern)
    path.write_bytes(damage(path.read_bytes()))
    assert [through_the_cache(), through_the_cache()] == [(6, True), (6, False)]


def test_a_cache_on_a_full_disk_is_done_without(monkeypatch, tmp_path):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(os, "replace", full)
    assert [through_the_cache(), through_the_cache()] == [(6, True), (6, True)]


def test_damage_that_hangs_the_hdf5_library_is_a_message(monkeypatch):
    # An entry of the global heap with no number and no size sends the library round in a circle.
    data = bytearray((ROOT / "tests/stored/1/run.h5").read_bytes())
    first_entry = data.index(b"GCOL") + 16
    data[first_entry : first_entry + 16] = bytes(16)
    Path("a.h5").write_bytes(data)
    monkeypatch.setattr(seal, "_PATIENCE_S", 1.0)
    with pytest.raises(edgeray.InputError, match="damaged"):
        edgeray.load_result("a.h5")


def test_a_sealed_result_needs_no_trial(monkeypatch):
    result = edgeray.load_result(ROOT / "tests/stored/1/run.h5")
    edgeray.save_result(result, "a.h5")
    monkeypatch.delattr(subprocess, "Popen")
    assert edgeray.load_result("a.h5") == result
