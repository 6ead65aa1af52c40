"""Timers that run in timing.c: the processor's peak, and one point a call."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import cffi
import numpy as np
from measuring import Timer, timer

from gluonplet.generator.compiler import FLAGS, arch_flags

ffi = cffi.FFI()
ffi.cdef("""
int one_at_a_time(void *m2, size_t count, int n, void *momenta, int *pdg, int pair, void *out,
                  void *work, size_t size);
double multiply_adds(long rounds, double factor);
""")


class InC:
    def __init__(self, folder: Path, arch: str) -> None:
        """`folder` is any generated one, for its vectors."""
        flags = [*FLAGS, *arch_flags(arch), "-shared", f"-I{folder / 'src'}"]
        with tempfile.TemporaryDirectory() as work:
            output, source = Path(work, "timing.so"), Path(__file__).with_name("timing.c")
            subprocess.run(["cc", *flags, source, "-o", output], check=True)
            self._library = ffi.dlopen(str(output))

    def peak(self) -> Timer:
        multiply_adds = partial(self._library.multiply_adds, 10**5, 0.5)
        return timer(multiply_adds, multiply_adds())

    def one_at_a_time(self, module: Any, process: Any, p: Any) -> Timer:
        """After checking that the calls give what a batch does."""
        extension, name = vars(module)["_extension"], Path(module.__path__[0]).name
        function = extension.ffi.addressof(extension.lib, f"{name}_m2")
        address = ffi.cast("void *", int(extension.ffi.cast("uintptr_t", function)))
        size, squares = getattr(extension.lib, f"{name}_workspace_size")(), np.empty(len(p))
        momenta, out, work = map(ffi.from_buffer, (p, squares, np.empty(size, "u1")))
        pdg = ffi.NULL if name.startswith("gluons") else process.pdg
        pair = name.startswith(("leptons", "top"))
        arguments = address, len(p), module.n, momenta, pdg, pair, out, work, size
        calls = partial(self._library.one_at_a_time, *arguments)
        calls()
        np.testing.assert_allclose(squares, process.m2(p), rtol=1e-12)
        return timer(calls, len(p))
