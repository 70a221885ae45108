"""Compiles every kernel of the engine, on all cores, into the libraries that a wheel carries.

python -m kinema.engine.native.build FOLDER
"""

import importlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path

from . import jit, library
from .targets import TARGETS
from .threads import thread_count

_ENGINE = Path(__file__).parents[1]
_MOST_WORKERS = 8
"""Each takes about half a gigabyte, and compiles the shared helpers again."""


def all_kernels() -> list[jit.Kernel]:
    for path in sorted(_ENGINE.rglob("*.py")):
        if re.search(r"^@(threaded_)?kernel$", path.read_text("utf-8"), re.MULTILINE):
            importlib.import_module(".".join(["kinema.engine", *path.relative_to(_ENGINE).with_suffix("").parts]))
    return sorted(jit.KERNELS, key=lambda kernel: kernel.symbol)


def build(folder: Path) -> None:
    symbols = [kernel.symbol for kernel in all_kernels()]
    with tempfile.TemporaryDirectory() as scratch:
        # The kernels of a package share helpers, so they go to one worker. Starting with the largest ends evenly.
        packages = groupby(all_kernels(), lambda kernel: kernel.function.__module__.rpartition(".")[0])
        jobs = sorted(([kernel.symbol for kernel in kernels] for _, kernels in packages), key=len, reverse=True)
        _share_out(jobs, Path(scratch))
        folder.mkdir(parents=True, exist_ok=True)
        for target in TARGETS:
            name = library.file_name(target)
            _link(name, [f"{symbol}.{target}.o" for symbol in symbols], symbols, Path(scratch))
            shutil.copyfile(Path(scratch, name), folder / name)


def _share_out(jobs: list[list[str]], folder: Path) -> None:
    """With bare processes, since ProcessPoolExecutor hangs under Wine, and Pool hangs when a worker is killed."""
    count = min(thread_count(), _MOST_WORKERS)
    workers = [get_context("spawn").Process(target=_work, args=(jobs, folder), daemon=True) for _ in range(count)]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    if codes := [worker.exitcode for worker in workers if worker.exitcode]:
        raise RuntimeError(f"a process that compiled kernels ended with status {codes[0]}")


def _work(jobs: list[list[str]], folder: Path) -> None:
    for number, symbols in enumerate(jobs):
        try:
            (folder / f"job-{number}").mkdir()  # Only one worker can make it.
        except FileExistsError:
            continue
        _write_objects(symbols, folder)


def _write_objects(symbols: list[str], folder: Path) -> None:
    from . import machine_code

    for kernel in all_kernels():
        if kernel.symbol in symbols:
            bitcode = jit.bitcode_of(kernel)
            for target in TARGETS:
                code = machine_code.object_code(bitcode, target, for_linker=True)
                (folder / f"{kernel.symbol}.{target}.o").write_bytes(code)


def _link(name: str, objects: list[str], symbols: list[str], folder: Path) -> None:
    """A C compiler serves only as the way to a linker. Zig's comes from PyPI, for machines that have none."""
    from . import machine_code

    if sys.platform == "win32":
        from .windows_linking import link_dll

        link_dll(name, objects, symbols, folder)
        return
    if find_spec("ziglang"):
        # The oldest C library that numpy's wheels allow.
        system = {"linux": "linux-gnu.2.27", "darwin": "macos.11.0"}[sys.platform]
        processor = machine_code.linker_triple().partition("-")[0].replace("arm64", "aarch64")
        command = [sys.executable, "-m", "ziglang", "cc", "-target", f"{processor}-{system}"]
    else:
        command = ["cc"]
    (folder / "objects").write_text("\n".join(objects))
    caches = dict.fromkeys(("ZIG_GLOBAL_CACHE_DIR", "ZIG_LOCAL_CACHE_DIR"), str(folder / "zig"))
    subprocess.run(
        [*command, "-shared", "-o", name, "@objects", "-lm"], cwd=folder, env=os.environ | caches, check=True
    )


if __name__ == "__main__":
    build(Path(sys.argv[1]))
