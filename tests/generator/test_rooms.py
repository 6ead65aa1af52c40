"""Each room of the plan and of the C knows only those below it."""

import ast
import re
from importlib.util import resolve_name

from tests.support import ROOT

PLAN = [
    {"helicities", "orders", "program"},
    {"multiplet", "ordered", "colour_sums"},
    {"family"},
    {"squares"},
    {"library"},
    {"__init__"},
]
C = [{"kinematics"}, {"multiplet", "ordered", "colour_sums"}, {"squares"}, {"calls"}]


def below(floors, room):
    floor = next(i for i, rooms in enumerate(floors) if room in rooms)
    return {room}.union(*floors[:floor])


def test_the_plan_imports_downward():
    root = ROOT / "generator/plan"
    for path in root.rglob("*.py"):
        *folders, name = path.relative_to(root).with_suffix("").parts
        package = ".".join(["generator", "plan", *folders])
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.level:
                target = resolve_name("." * node.level + (node.module or ""), package).split(".")
                assert target[1] in ("plan", "colour"), path
                if target[1] == "plan":
                    assert target[2] in below(PLAN, [*folders, name][0]), path


def test_the_c_includes_downward():
    for path in ROOT.glob("templates/src/*/*.j2"):
        text, room = path.read_text(), path.parent.name
        known = set(re.findall(r'#include "\.\./(\w+)/', text))
        assert known <= below(C, room), path
        assert room == "calls" or "struct workspace" not in text, path
