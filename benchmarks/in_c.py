"""Timers that run in timing.c: the processor's peak, and one point a call."""

import subprocess
from pathlib import Path
from typing import Any

import cffi
import numpy as np
from measuring import Timer, timer

from gluonplet.generator.toolchain import FLAGS

ffi = cffi.FFI()
ffi.cdef("""
int one_at_a_time(void *m2, size_t count, int n, void *momenta, int *pdg, void *out, void *work,
                  size_t size);
double multiply_adds(long rounds, double factor);
""")


class InC:
    def __init__(self, folder: Path, work: Path) -> None:
        """`folder` is any generated one, for its vectors."""
        output, source = work / "timing.so", Path(__file__).with_name("timing.c")
        flags = [*FLAGS, "-march=native", "-shared", f"-I{folder / 'src'}"]
        subprocess.run(["cc", *flags, source, "-o", output], check=True)
        self._library = ffi.dlopen(str(output))
        self.multiply_adds = self._library.multiply_adds

    def peak(self) -> Timer:
        return timer(lambda: self.multiply_adds(10**5, 0.5), self.multiply_adds(10**5, 0.5))

    def one_at_a_time(self, module: Any, p: Any, pdg: tuple[int, ...] | None = None) -> Timer:
        extension, name = vars(module)["_extension"], Path(module.__path__[0]).name
        function = extension.ffi.addressof(extension.lib, f"{name}_m2")
        address = ffi.cast("void *", int(extension.ffi.cast("uintptr_t", function)))
        size = getattr(extension.lib, f"{name}_workspace_size")()
        momenta, out, work = map(ffi.from_buffer, (p, np.empty(len(p)), np.empty(size, "u1")))
        arguments = address, len(p), module.n, momenta, pdg or ffi.NULL, out, work, size
        return timer(lambda: self._library.one_at_a_time(*arguments), len(p))
