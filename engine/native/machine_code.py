"""From a kernel's LLVM code to machine code, and into this process. It needs llvmlite, but not Numba."""

import functools
import sys
from typing import Any

from llvmlite import binding as llvm

from .targets import TARGETS

_engines: list[Any] = []
"""Each owns the memory of one kernel."""


@functools.cache
def target_machine(target: str, for_linker: bool = False) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    if not for_linker:
        return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
            TARGETS[target], opt=3, jit=True
        )
    return llvm.Target.from_triple(linker_triple()).create_target_machine(
        TARGETS[target], opt=3, reloc="pic", codemodel="small"
    )


def linker_triple() -> str:
    """Windows gets MinGW's conventions, which need no part of Visual Studio. A Mac's code must run on older Macs."""
    processor = llvm.get_process_triple().partition("-")[0]
    known = {"win32": f"{processor}-w64-windows-gnu", "darwin": f"{processor}-apple-macosx11.0"}
    return known.get(sys.platform) or str(llvm.get_process_triple())


def optimized(module: Any) -> bytes:
    """For the newest target. The older ones get the same code in narrower registers, and so the same results."""
    machine = target_machine(list(TARGETS)[-1])
    # As in Numba, a first round inlines and tidies, so that the second finds loops that it can vectorise.
    for vectorize in (False, True):
        options = llvm.create_pipeline_tuning_options(speed_level=3)
        options.loop_vectorization = options.loop_unrolling = options.loop_interleaving = vectorize
        options.slp_vectorization = False
        builder = llvm.create_pass_builder(machine, options)
        builder.getModulePassManager().run(module, builder)
    return bytes(module.as_bitcode())


def object_code(bitcode: bytes, target: str, for_linker: bool = False) -> bytes:
    module = llvm.parse_bitcode(bitcode)
    machine = target_machine(target, for_linker)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    return bytes(machine.emit_object(module))


def load(code: bytes, symbol: str, target: str) -> int:
    """Returns the address of the symbol."""
    # An engine takes its target machine for its own, so it cannot have the shared one.
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine.__wrapped__(target))
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    return int(engine.get_function_address(symbol))
