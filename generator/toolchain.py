"""Turns a folder's sources into its libraries."""

import os
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .compiler import FLAGS, Compiler, arch_flags, python_headers, run


def build(
    compiler: Compiler, folder: Path, scratch: Path, extension: Path, advance: Callable[[], None]
) -> None:
    """Compile `folder`/src and the cffi source `extension`. Objects go to `scratch`.

    Commands run in the user's own directory, since their flags may have relative paths.
    """
    name, adapter = folder.name, sorted(folder.glob("src/calls/umami/*.c"))
    sources = sorted([*folder.glob("src/**/*.c"), extension], key=lambda path: -path.stat().st_size)
    # These run before the processor has been checked.
    portable = {folder / "src/calls/api.c", *adapter, extension}
    objects = {path: str(scratch / f"{path.stem}.o") for path in sources}
    failure = f"building {name} failed"

    def compile_source(path: Path) -> None:
        arch = arch_flags("baseline") if path in portable else compiler.arch_flags
        # What is private says so itself.
        flags = [f"-I{folder}/include", *FLAGS, *compiler.user_flags, *arch, "-fvisibility=default"]
        if path == extension:
            flags += ["-O1", "-DPy_LIMITED_API=0x03090000", "-isystem", str(python_headers())]
        if path.stem == "constants":
            # Its tables must be read now, not when linking. Their path is a string in a string.
            escaped = "".join(rf"\\{byte:03o}" for byte in os.fsencode(f"{path}.bin"))
            flags += ["-fno-lto", f'-DTABLES_FILE="{escaped}"']
        run([*compiler.command, *flags, "-c", str(path), "-o", objects[path]], failure)
        advance()

    def link(output: str, inputs: Sequence[str]) -> None:
        flags = ["-shared", "-fPIC", *compiler.user_flags, *compiler.link_flags]
        flags += _platform_link_flags(Path(output).name)
        run([*compiler.command, *flags, *inputs, "-lm", "-o", str(folder / output)], failure)

    # A failure cancels what has not started.
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        list(pool.map(compile_source, sources))
    kernels = [objects[path] for path in sorted(sources) if path not in (*adapter, extension)]
    archive = str(folder / f"lib/lib{name}.a")
    run([*compiler.archiver, "rcs", archive, *kernels], failure)
    link(f"lib/lib{name}.so", kernels)
    # The extension and the adapter hold their own copy, so that they need no search path.
    link(f"{extension.stem}.abi3.so", [objects[extension], archive])
    if adapter:
        link(f"lib/lib{name}_umami.so", [*(objects[path] for path in adapter), archive])


def _platform_link_flags(file_name: str) -> list[str]:
    if sys.platform == "darwin":
        return ["-undefined", "dynamic_lookup", f"-Wl,-install_name,@rpath/{file_name}"]
    return [f"-Wl,-soname,{file_name}", "-Wl,--exclude-libs,ALL"]
