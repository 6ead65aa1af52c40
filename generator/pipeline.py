"""From a request to a folder: colour algebra -> plan -> C -> libraries."""

import hashlib
import os
import shlex
import sys
from importlib import metadata, resources
from pathlib import Path

from gluonplet.runtime.manifest import Manifest

from . import staging, toolchain
from .compiler import Compiler
from .errors import BuildError, MissingToolError, UsageError
from .progress import Progress
from .request import LARGEST_BASIS, Request


def version() -> str:
    return metadata.version("gluonplet")


def make_module(
    request: Request, out: str | os.PathLike[str], force: bool, progress: bool, cached: bool = False
) -> tuple[Path, bool]:
    """Returns the folder, and whether it had to be built.

    If it is only `cached`, another build of the same request will do where there is no compiler.
    """
    target = Path(os.path.realpath(Path(out).expanduser() / request.name))
    try:
        old = staging.existing_manifest(target)
        if not old:
            _check_size(request)
        try:
            compiler = Compiler.find(request.arch)
        except MissingToolError as error:
            if not (cached and old):
                raise
            if unfit := _unfit(old, request, target):
                raise BuildError(f"{target} must be generated again ({unfit}): {error}") from None
            return target, False
        key = _key(request, compiler)
        if old and not force and old.key == key and not old.damage(target):
            return target, False
        if progress and compiler.set_aside:
            flags = shlex.join(compiler.set_aside)
            print(f"note: --arch {request.arch} wins, so {flags} is set aside", file=sys.stderr)
        with staging.scratch_beside(target) as scratch, Progress(request.name, progress) as shown:
            compiler.check_arithmetic(scratch)
            built = _build(request, compiler, key, scratch, shown)
            staging.publish(built, target, force)
    except OSError as error:
        raise BuildError(f"cannot write to {target.parent}: {error.strerror or error}") from error
    return target, True


def _unfit(old: Manifest, request: Request, target: Path) -> str:
    """Why this folder cannot stand for the request, if it cannot."""
    for fact in ("name", "n", "nc", "mhv", "lines", "pair"):
        if getattr(old, fact) != getattr(request, fact):
            return f"its manifest has {fact} = {getattr(old, fact)}, not {getattr(request, fact)}"
    return "; ".join(old.damage(target)[:3])


def _check_size(request: Request) -> None:
    from .colour.counting import basis_size  # sympy is slow to import, and often not needed
    from .colour.partons import Partons

    size = basis_size(Partons(request.partons), request.nc, even=True)
    if size > LARGEST_BASIS:
        raise UsageError(
            f"{request.n} gluons with Nc = {request.nc} have {size:,} basis vectors, and the "
            f"limit that fits in memory is {LARGEST_BASIS:,}: lower n or Nc"
        )


def _key(request: Request, compiler: Compiler) -> str:
    """Changes with anything that the folder depends on, the generator's own source included."""
    macros = sorted(compiler.macros.splitlines())
    settings = (
        version(),
        request,
        compiler.command[1:],
        compiler.user_flags,
        compiler.link_flags,
        macros,
    )
    digest = hashlib.sha256(repr(settings).encode())
    for package in ("generator", "templates", "runtime.shipped"):
        for path in sorted(Path(str(resources.files(f"gluonplet.{package}"))).rglob("*")):
            if path.suffix in (".py", ".j2"):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def _build(
    request: Request, compiler: Compiler, key: str, scratch: Path, progress: Progress
) -> Path:
    from . import emit
    from .plan import make_plan

    folder = scratch / request.name
    lines = request.lines or 0
    plan = make_plan(request.n, request.nc, lines, request.pair, request.mhv, progress.stage)
    progress.stage("writing C")
    extension = emit.write_sources(request, plan, version(), folder, scratch)
    progress.stage("compiling", total=len(list(folder.glob("src/**/*.c"))) + 1)
    toolchain.build(compiler, folder, scratch, extension, progress.advance)
    Manifest.describe(
        folder,
        name=request.name,
        version=version(),
        key=key,
        n=request.n,
        nc=request.nc,
        mhv=request.mhv,
        arch=request.arch,
        lines=request.lines,
        pair=request.pair,
        operations=plan.operations,
    ).write(folder)
    return folder
