"""The C compiler: finding it, and turning a folder's sources into its libraries."""

import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .errors import BuildError, UsageError

# sqrt need not set errno, and products may fuse with sums: neither makes a result less exact.
FLAGS = ("-std=gnu11", "-O2", "-fPIC", "-fno-math-errno", "-ffp-contract=fast", "-Wall", "-Wextra")
_INEXACT = (
    "__FAST_MATH__",
    "__FINITE_MATH_ONLY__ 1",
    "__ASSOCIATIVE_MATH__",
    "__RECIPROCAL_MATH__",
)
_INSTRUCTION_FLAGS = ("-march=", "-mcpu=", "-mavx", "-mfma", "-mbmi", "-msse3", "-msse4", "-mssse3")


@dataclass(frozen=True)
class Toolchain:
    compiler: tuple[str, ...]
    archiver: tuple[str, ...]
    arch_flags: tuple[str, ...]
    user_flags: tuple[str, ...]
    link_flags: tuple[str, ...]
    macros: str  # what the compiler predefines: its version, and the processor's features

    @classmethod
    def find(cls, arch: str) -> "Toolchain":
        compiler = _program("CC", ("cc", "gcc", "clang"), "C compiler")
        archiver = _program("AR", ("ar",), "archiver")
        user_flags = _words("CFLAGS")
        probe = ("-dM", "-E", "-x", "c", os.devnull)
        macros = _run([*compiler, *user_flags, *probe], "the C compiler does not work")
        if arch_flags := _arch_flags(arch):
            try:
                macros = _run([*compiler, *arch_flags, *user_flags, *probe], f"arch {arch!r}")
            except BuildError as error:
                raise UsageError(f"the compiler does not know {error}") from None
        if any(f"#define {macro}" in macros for macro in _INEXACT):
            raise UsageError("CFLAGS turns on fast-math, which would break checks and accuracy")
        if not (_python_headers() / "Python.h").is_file():
            raise BuildError(f"Python.h is not in {_python_headers()}: install Python's headers")
        return cls(compiler, archiver, arch_flags, user_flags, _words("LDFLAGS"), macros)

    def build(
        self, folder: Path, scratch: Path, name: str, extension: Path, advance: Callable[[], None]
    ) -> None:
        """Compile `folder`/src and the cffi source `extension`. Objects go to `scratch`."""
        adapter = folder / "src/calls/umami.c"
        sources = sorted(
            [*folder.glob("src/**/*.c"), extension], key=lambda path: -path.stat().st_size
        )
        # These run before the processor has been checked.
        portable = {folder / "src/calls/api.c", adapter, extension}
        # Relative paths keep the name of the scratch folder out of the libraries.
        objects = {path: os.path.relpath(scratch / f"{path.stem}.o", folder) for path in sources}

        def run(*command: str) -> None:
            _run(command, f"building {name} failed", folder)

        def compile_source(path: Path) -> None:
            flags = [*FLAGS, *self.arch_flags, *self.user_flags]
            if path in portable:
                flags = [flag for flag in flags if not flag.startswith(_INSTRUCTION_FLAGS)]
            if path == extension:
                flags += ["-O1", "-DPy_LIMITED_API=0x03090000", "-isystem", str(_python_headers())]
            if path.stem == "constants":
                flags += ["-fno-lto"]  # its tables must be read now, not when linking
            source = os.path.relpath(path, folder)
            run(*self.compiler, *flags, "-Iinclude", "-c", source, "-o", objects[path])
            advance()

        def link(output: str, inputs: Sequence[str]) -> None:
            flags = ["-shared", "-fPIC", *self.user_flags, *self.link_flags]
            run(*self.compiler, *flags, *_platform_link_flags(output), *inputs, "-lm", "-o", output)

        # A failure cancels what has not started.
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
            list(pool.map(compile_source, sources))
        kernels = [objects[path] for path in sorted(sources) if path not in (adapter, extension)]
        archive = f"lib/lib{name}.a"
        run(*self.archiver, "rcs", archive, *kernels)
        link(f"lib/lib{name}.so", kernels)
        # The extension and the adapter hold their own copy, so that they need no search path.
        link(f"{extension.stem}.abi3.so", [objects[extension], archive])
        if adapter in objects:
            link(f"lib/lib{name}_umami.so", [objects[adapter], archive])


def _platform_link_flags(output: str) -> list[str]:
    file_name = Path(output).name
    if sys.platform == "darwin":
        return ["-undefined", "dynamic_lookup", f"-Wl,-install_name,@rpath/{file_name}"]
    return [f"-Wl,-soname,{file_name}", "-Wl,--exclude-libs,ALL"]


def _arch_flags(arch: str) -> tuple[str, ...]:
    if arch in ("baseline", "portable"):
        return ()
    on_arm = platform.machine() in ("aarch64", "arm64")
    return (f"-mcpu={arch}" if on_arm and not arch.startswith("armv") else f"-march={arch}",)


def _python_headers() -> Path:
    return Path(sysconfig.get_path("include"))


def _words(variable: str) -> tuple[str, ...]:
    try:
        return tuple(shlex.split(os.environ.get(variable, "")))
    except ValueError as error:
        raise UsageError(f"cannot read {variable}: {error}") from None


def _program(variable: str, defaults: Sequence[str], role: str) -> tuple[str, ...]:
    words = _words(variable)
    candidates = words[:1] or defaults
    for candidate in candidates:
        if found := shutil.which(candidate):
            return (os.path.abspath(found), *words[1:])
    raise BuildError(
        f"no {role} found (tried {', '.join(candidates)}): install one, or set {variable}"
    )


def _run(command: Sequence[str], failure: str, folder: Path | None = None) -> str:
    try:
        done = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, errors="replace", check=False
        )
    except OSError as error:
        raise BuildError(f"{failure}: cannot run {command[0]}: {error.strerror}") from None
    if done.returncode:
        said = "\n".join(done.stderr.splitlines()[:20]) or f"exit status {done.returncode}"
        raise BuildError(f"{failure}:\n{shlex.join(command)}\n{said}")
    return done.stdout
