"""Links kernels into a DLL that needs only Windows' own C library.

It calls the linker inside Zig directly: `zig cc` would first compile MinGW's runtime, and does not run under Wine.
"""

import platform
import subprocess
import sys
from pathlib import Path

from llvmlite import binding as llvm

from . import machine_code

_MATHS = (
    "acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh erf erfc exp exp2 expm1 floor fma fmax fmin fmod "
    "log log10 log1p log2 nearbyint pow rint round sin sinh sqrt tan tanh trunc _hypot"
)
_IMPORTS = {
    "ucrtbase": [*(name + end for name in _MATHS.split() for end in ("", "f")), "ldexp", "memcpy", "memmove", "memset"],
    "ntdll": ["__chkstk"],
}
# LLVM joins a sine and a cosine into this call, which MinGW has and Windows has not.
_SINCOS = """
declare {kind} @sin{end}({kind}) nobuiltin
declare {kind} @cos{end}({kind}) nobuiltin
define void @sincos{end}({kind} %angle, ptr %sine, ptr %cosine) "no-builtins" {{
    %s = call {kind} @sin{end}({kind} %angle)
    %c = call {kind} @cos{end}({kind} %angle)
    store {kind} %s, ptr %sine
    store {kind} %c, ptr %cosine
    ret void
}}
"""


def link_dll(name: str, objects: list[str], symbols: list[str], folder: Path) -> None:
    for library, names in _IMPORTS.items():
        (folder / f"{library}.def").write_text("\n".join([f"LIBRARY {library}.dll", "EXPORTS", *names]))
        _run_linker([f"/def:{library}.def", f"/out:{library}.lib"], folder)
    sincos = llvm.parse_assembly(_SINCOS.format(kind="double", end="") + _SINCOS.format(kind="float", end="f"))
    (folder / "sincos.o").write_bytes(machine_code.object_code(sincos.as_bitcode(), "baseline", for_linker=True))
    options = ["/dll", "/noentry", f"/out:{name}", "/alternatename:___chkstk_ms=__chkstk"]
    exports, libraries = [f"/export:{symbol}" for symbol in symbols], [f"{library}.lib" for library in _IMPORTS]
    _run_linker([*options, *exports, *objects, "sincos.o", *libraries], folder)


def _run_linker(arguments: list[str], folder: Path) -> None:
    machine = "arm64" if platform.machine().lower() == "arm64" else "x64"
    # The list is too long for a command line.
    (folder / "arguments").write_text("\n".join([f"/machine:{machine}", *arguments]))
    subprocess.run([sys.executable, "-m", "ziglang", "lld-link", "@arguments"], cwd=folder, check=True)
