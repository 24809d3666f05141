"""Keep a damaged file away from the HDF5 library, which one wrong byte can hang or crash.

A result ends in a hash of all its bytes, after the end that HDF5 knows of. A file without a sound
one is read by another process first, which can be stopped.
"""

import hashlib
import subprocess
import sys
from pathlib import Path

_MARK = b"edgeray sha256 "
_SEAL_BYTES = len(_MARK) + 64
_PATIENCE_S, _PATIENCE_S_PER_BYTE = 5.0, 2e-7
# The trial says when it has started, so that a slow start is not taken for a hang.
_TRIAL = """
import sys, h5py
print(flush=True)
def attempt(read, *what):
    try:
        return read(*what)
    except Exception:
        return None
def read_all(file):
    for item in [file, *(attempt(file.get, name) for name in file)]:
        for key in attempt(list, getattr(item, "attrs", ())) or ():
            attempt(item.attrs.get, key)
        if isinstance(item, h5py.Dataset) and attempt(lambda: item.dtype.kind) == "O":
            attempt(item.__getitem__, ())
attempt(lambda: read_all(h5py.File(sys.argv[1], "r")))
"""


def sealed(image: bytes) -> bytes:
    """A file's bytes with their seal."""
    return image + _MARK + hashlib.sha256(image).hexdigest().encode()


def _is_sealed(path: Path) -> bool:
    left, digest = path.stat().st_size - _SEAL_BYTES, hashlib.sha256()
    with path.open("rb") as file:
        while left > 0 and (block := file.read(min(left, 1 << 22))):
            digest.update(block)
            left -= len(block)
        return file.read() == _MARK + digest.hexdigest().encode()


def is_safe_to_open(path: Path) -> bool:
    """Whether reading this file comes to an end, be it with an error."""
    if _is_sealed(path):
        return True
    command = [sys.executable, "-P", "-c", _TRIAL, str(path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as trial:
        assert trial.stdout
        try:
            if not trial.stdout.readline():
                return True  # The trial could not start, which says nothing of the file.
            return trial.wait(_PATIENCE_S + _PATIENCE_S_PER_BYTE * path.stat().st_size) == 0
        except subprocess.TimeoutExpired:
            return False
        finally:
            trial.kill()
