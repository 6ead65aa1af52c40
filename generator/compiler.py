"""The C compiler and the user's flags: finding them, and judging them by what they do."""

import os
import platform
import re
import shlex
import shutil
import subprocess
import sysconfig
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from .errors import BuildError, MissingToolError, UsageError

# sqrt need not set errno, and products may fuse with sums: neither makes a result less exact.
FLAGS = ("-std=gnu11", "-O2", "-fPIC", "-fno-math-errno", "-ffp-contract=fast", "-Wall", "-Wextra")
_INEXACT = re.compile("__(FAST_MATH__|FINITE_MATH_ONLY__ 1|ASSOCIATIVE_MATH__|RECIPROCAL_MATH__)")
_FAST_MATH = "which is fast-math, and would break checks and accuracy"
_INSTRUCTIONS = re.compile(r"__(?:S+E|AVX|FMA|BMI|POPCNT|LZCNT|MOVBE|F16C|GFNI|XOP|ARM_FEATURE)\w*")


@dataclass(frozen=True)
class Compiler:
    """`set_aside` has the user's flags that would have chosen other instructions than the arch."""

    command: tuple[str, ...]
    archiver: tuple[str, ...]
    arch_flags: tuple[str, ...]
    user_flags: tuple[str, ...]
    link_flags: tuple[str, ...]
    set_aside: tuple[str, ...]
    macros: str  # what it predefines: its version, and the processor's features

    @classmethod
    def find(cls, arch: str) -> "Compiler":
        command = _program("CC", ("cc", "gcc", "clang"), "C compiler")
        given = command, _words("CFLAGS"), _words("LDFLAGS")
        suspects = dict.fromkeys(word for words in given for word in words if word[:2] == "-m")
        plain = [word for word in (*command, *given[1]) if word not in suspects or word == "-mllvm"]
        try:
            _macros([*plain, *arch_flags(arch)], f"arch {arch!r}")
        except BuildError as error:
            _macros(plain, "the C compiler does not work")
            raise UsageError(f"the compiler does not know {error}") from None
        aside = tuple(word for word in suspects if _chooses_instructions(plain, word, arch))
        command, user, link = (tuple(w for w in words if w not in aside) for words in given)
        macros = _macros([*command, *user, *arch_flags(arch)], "the C compiler does not work")
        if _INEXACT.search(macros):
            raise UsageError(f"CFLAGS lets the compiler change results, {_FAST_MATH}")
        if not (python_headers() / "Python.h").is_file():
            raise MissingToolError(
                f"Python.h is not in {python_headers()}: install Python's headers"
            )
        archiver = _program("AR", ("ar",), "archiver")
        return cls(command, archiver, arch_flags(arch), user, link, aside, macros)

    def check_arithmetic(self, scratch: Path) -> None:
        """Runs a small program. One that cannot run here, as from a cross compiler, passes."""
        source, program = scratch / "probe.c", scratch / "probe"
        source.write_bytes((resources.files("gluonplet.templates") / "probe.c.j2").read_bytes())
        command = [*self.command, *FLAGS, *self.user_flags, *arch_flags("baseline")]
        run([*command, "-c", str(source), "-o", f"{program}.o"], "the C compiler does not work")
        try:
            run([*command, *self.link_flags, f"{program}.o", "-o", str(program)], "")
            harm = subprocess.run([program], capture_output=True, check=False).stdout.decode()
        except (BuildError, OSError):
            return
        if harm:
            raise UsageError(f"CC, CFLAGS or LDFLAGS would {harm.strip()}, {_FAST_MATH}")


def arch_flags(arch: str) -> tuple[str, ...]:
    """The generated CMakeLists.txt has the same rule."""
    if arch in ("baseline", "portable"):
        return ("-march=x86-64",) if platform.machine() == "x86_64" else ()
    on_arm = platform.machine() in ("aarch64", "arm64")
    return (f"-mcpu={arch}" if on_arm and not arch.startswith("armv") else f"-march={arch}",)


def _chooses_instructions(command: Sequence[str], flag: str, arch: str) -> bool:
    """For the kernels, or for the code that must run on any processor."""
    if flag.startswith(("-march=", "-mcpu=")):
        return True

    def instructions(*flags: str) -> set[str]:
        return set(_INSTRUCTIONS.findall(_macros([*command, *flags], "")))

    try:
        bases = {arch_flags(arch), arch_flags("baseline")}
        return any(instructions(*base, flag) != instructions(*base) for base in bases)
    except BuildError:  # it fails again later, with its message
        return False


def _macros(command: Sequence[str], failure: str) -> str:
    return run([*command, "-dM", "-E", "-x", "c", os.devnull], failure)


def python_headers() -> Path:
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
    raise MissingToolError(
        f"no {role} found (tried {', '.join(candidates)}): install one, or set {variable}"
    )


def run(command: Sequence[str], failure: str) -> str:
    try:
        done = subprocess.run(
            command, capture_output=True, text=True, errors="replace", check=False
        )
    except OSError as error:
        raise BuildError(f"{failure}: cannot run {command[0]}: {error.strerror}") from None
    if done.returncode:
        said = "\n".join(done.stderr.splitlines()[:20]) or f"exit status {done.returncode}"
        raise BuildError(f"{failure}:\n{shlex.join(command)}\n{said}")
    return done.stdout
