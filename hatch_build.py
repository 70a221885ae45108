"""Adds the machine code of the engine's kernels to a wheel. If that fails, the wheel compiles them on first use."""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUILT = "kinema/engine/native/built"
IMPORTED_BY_KERNELS = ("numba", "numpy", "pyglm")
ZIG_PLATFORMS = {
    "linux": ("x86_64", "aarch64"),
    "darwin": ("x86_64", "arm64"),
    "win32": ("amd64", "arm64"),
}


class KernelsHook(BuildHookInterface):
    def dependencies(self):
        """Zig serves as the linker. It is a large download, so only machines without a C compiler ask for it."""
        needed = [each for each in self.metadata.core.dependencies if each.startswith(IMPORTED_BY_KERNELS)]
        has_zig = platform.machine().lower() in ZIG_PLATFORMS.get(sys.platform, ())
        return [*needed, "ziglang>=0.14,<0.18"] if has_zig and not _has_compiler() else needed

    def initialize(self, version, build_data):
        if version == "editable":
            return
        self._scratch = tempfile.TemporaryDirectory()
        folder = Path(self._scratch.name, "built")
        environment = {"KINEMA_CACHE_DIR": str(folder.with_name("cache")), **os.environ, "NUMBA_BOUNDSCHECK": "0"}
        command = [sys.executable, "-B", "-m", "kinema.engine.native.build", str(folder)]
        result = subprocess.run(
            command, cwd=self.root, env=environment, capture_output=True, encoding="utf-8", errors="replace"
        )
        if result.returncode:
            cause = (result.stderr.strip().splitlines() or [f"the build ended with status {result.returncode}"])[-1]
            self.app.display_warning(f"{result.stderr}\nKernels will be compiled on first use.")
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            (folder / "failure.txt").write_text(cause, "utf-8")
        else:
            # The libraries use nothing of Python's, so one wheel serves every version.
            build_data["tag"], build_data["pure_python"] = f"py3-none-{_platform_tag()}", False
        build_data["force_include"].update({str(file): f"{BUILT}/{file.name}" for file in folder.iterdir()})

    def finalize(self, version, build_data, artifact_path):
        if version != "editable":
            self._scratch.cleanup()


def _has_compiler():
    """A `cc` may be there and still be unable to link. On a Mac without the developer tools, it opens a dialog."""
    if sys.platform == "win32" or not shutil.which("cc"):
        return False
    if sys.platform == "darwin" and subprocess.run(["xcode-select", "-p"], capture_output=True).returncode:
        return False
    with tempfile.TemporaryDirectory() as folder:
        command = ["cc", "-shared", "-o", "probe", "-x", "c", os.devnull, "-lm"]
        return not subprocess.run(command, cwd=folder, capture_output=True).returncode


def _platform_tag():
    if sys.platform == "darwin":  # Python itself may be built for both kinds of Mac.
        return f"macosx_11_0_{platform.machine()}"
    return sysconfig.get_platform().replace("-", "_").replace(".", "_")
