"""From a request to a folder: colour algebra -> plan -> C -> libraries."""

import hashlib
import os
from importlib import metadata, resources
from pathlib import Path

from gluonplet.runtime.manifest import Manifest

from . import staging
from .errors import BuildError, UsageError
from .progress import Progress
from .request import LARGEST_BASIS, Request
from .toolchain import Toolchain


def version() -> str:
    return metadata.version("gluonplet")


def make_module(
    request: Request, out: str | os.PathLike[str], force: bool, progress: bool
) -> tuple[Path, bool]:
    """Returns the folder, and whether it had to be built."""
    target = Path(os.path.realpath(Path(out).expanduser() / request.name))
    try:
        old = staging.existing_manifest(target)
        if not old:
            _check_size(request)
        toolchain = Toolchain.find(request.arch)
        key = _key(request, toolchain)
        if old and not force and old.key == key and not old.damage(target):
            return target, False
        with staging.scratch_beside(target) as scratch, Progress(request.name, progress) as shown:
            built = _build(request, toolchain, key, scratch, shown)
            staging.publish(built, target, force)
    except OSError as error:
        raise BuildError(f"cannot write to {target.parent}: {error.strerror or error}") from error
    return target, True


def _check_size(request: Request) -> None:
    from .colour.counting import basis_size  # sympy is slow to import, and often not needed
    from .colour.partons import Partons

    size = basis_size(Partons(request.n), request.nc, even=True)
    if size > LARGEST_BASIS:
        raise UsageError(
            f"{request.n} gluons with Nc = {request.nc} have {size:,} basis vectors, and the "
            f"limit that fits in memory is {LARGEST_BASIS:,}: lower n or Nc"
        )


def _key(request: Request, toolchain: Toolchain) -> str:
    """Changes with anything that the folder depends on, the generator's own source included."""
    macros = sorted(toolchain.macros.splitlines())
    settings = version(), request, toolchain.user_flags, toolchain.link_flags, macros
    digest = hashlib.sha256(repr(settings).encode())
    for package in ("generator", "templates", "runtime.shipped"):
        for path in sorted(Path(str(resources.files(f"gluonplet.{package}"))).rglob("*")):
            if path.suffix in (".py", ".j2"):
                digest.update(path.read_bytes())
    return digest.hexdigest()


def _build(
    request: Request, toolchain: Toolchain, key: str, scratch: Path, progress: Progress
) -> Path:
    from . import emit
    from .plan import make_plan

    folder = scratch / request.name
    plan = make_plan(request.n, request.nc, request.lines or 0, request.mhv, progress.stage)
    progress.stage("writing C")
    extension = emit.write_sources(request, plan, version(), folder, scratch)
    progress.stage("compiling", total=len(list(folder.glob("src/**/*.c"))) + 1)
    toolchain.build(folder, scratch, request.name, extension, progress.advance)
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
        operations=plan.operations,
    ).write(folder)
    return folder
