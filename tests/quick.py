"""Which tests plain `pytest` runs. `pytest -m slow` runs all the others.

Most of the time goes to compiling, so the quick tests share a few modules. A case whose parameters
name another module is marked slow here. A test that asks for one in any other way fails until it
has the mark.
"""

from gluonplet.runtime.shipped.channels import read_any_channel

# (n, nc) for each kind. Eight gluons are the fewest with sweeps and a sum by table-driven currents.
MODULES = {
    "gluons": [(4, 3), (5, 3), (6, 3), (8, 3), (4, 2)],
    "mhv": [(4, 3)],
    "partons": [(4, 3), (5, 3), (6, 3), (4, 2)],
    "leptons": [(4, 3), (5, 3), (6, 3)],
    "top": [(4, 3), (5, 3), (6, 3)],
}


def has(kind, n, nc):
    return (n, nc) in MODULES.get(kind, [])


def module_named_by(parameters):
    """(kind, n, nc) from `name` or `n`, and `nc`, or from those of `case`, a row of test data."""
    if isinstance(row := parameters.get("case"), dict):
        parameters = {"name": row.get("process") or row["n"], "nc": row.get("nc", 3)}
    name, nc = parameters.get("name"), parameters.get("nc", 3)
    if isinstance(name, int):
        return "gluons", name, nc
    if isinstance(name, str) and " > " in name:
        channel = read_any_channel(name)
        return channel.pair or "partons", len(channel.pdg), nc
    if pair := parameters.get("pair"):
        return pair, parameters.get("n", 4), nc
    kind = "partons" if parameters.get("quarks", True) else "gluons"
    return "mhv" if parameters.get("mhv") else kind, parameters.get("n", 4), nc
