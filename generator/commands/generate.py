"""Build an importable module and a C library for gluons, for any partons, or with a pair."""

import argparse
import shlex
import time

from ..pipeline import make_module
from ..request import Request


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--n", type=int, help="all legs, the two incoming included")
    parser.add_argument("--process", help='the folder that holds, say, "p p > e+ e- j j"')
    parser.add_argument("--nc", type=int, default=3, help="colours (default: 3)")
    parser.add_argument("--out", default="build", help="where the folder goes (default: build)")
    parser.add_argument("--quarks", action="store_true", help="every massless QCD channel")
    parser.add_argument("--leptons", action="store_true", help="every channel with a lepton pair")
    parser.add_argument("--top", action="store_true", help="every channel with a top pair")
    parser.add_argument(
        "--lines", type=int, metavar="K", help="at most K quark lines (default: all)"
    )
    parser.add_argument("--mhv", action="store_true", help="MHV and anti-MHV helicities only")
    parser.add_argument(
        "--arch",
        default="native",
        help="native (default), baseline, or a name that -march takes, such as x86-64-v3",
    )
    parser.add_argument("--force", action="store_true", help="build even if up to date")


def run(options: argparse.Namespace) -> None:
    started = time.monotonic()
    request = Request.checked(
        *(options.n, options.nc, options.mhv, options.arch, options.quarks, options.lines),
        leptons=options.leptons,
        top=options.top,
        process=options.process,
    )
    folder, built = make_module(request, options.out, options.force, progress=True)
    name, include, lib = request.name, folder / "include", folder / "lib"
    seconds = time.monotonic() - started
    print(f"Generated {folder} in {seconds:.1f} s." if built else f"{folder} is up to date.")
    print(f"  Python  PYTHONPATH={shlex.quote(str(folder.parent))} python -c 'import {name}'")
    flags = [f"-I{include}", f"-L{lib}", f"-Wl,-rpath,{lib}", f"-l{name}"]
    print(f"  C, C++  #include <{name}.h>, and link with {shlex.join(flags)}")
    print(f"  CMake   find_package({name}), with {shlex.quote(f'-DCMAKE_PREFIX_PATH={folder}')}")
