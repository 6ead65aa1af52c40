"""How surely a column holds the flavours, by its content and its name."""

import re
from enum import IntEnum

import numpy as np

from ...shipped.columns import OWNER
from ...shipped.contract import FLAVOURS, GLUON
from ...shipped.spelling import CODES
from ..formats.blocks import Floats
from .causes import charges
from .particles import ABSENT, Particles
from .spare import Spare, as_numbers, is_same_within_events, is_text, texts

_SURE = re.compile(f"{OWNER}(pdg(id|code)?|idup|pid|flavou?r|flav)s?")
_LIKELY = re.compile(f"{OWNER}(p?id|kf)s?")
_SUGGESTIVE = re.compile("pdg|flav|idup|quark|charge$")
_OF_PROCESSES = re.compile("(sub)?proc(ess)?(id|index|no|number)?")
# These are small whole numbers by nature, and may balance by chance.
_INNOCENT = re.compile(
    f"{OWNER}(h|hel|helicit|spin|pol|colou?r|acol|anticol|mother|daughter|status|mass|m|lifetime"
    "|w|wgt|weight|n|nc|nf|njet|nparton|nparticle|ngluon|run|seed|version|trial|index|subentry)"
    "(s|y|ies|up|idx|id|number|level)?|.*weights?|(mother|parent|beam).*"
)
_LEG = r"(?:(?:(?:[gqudscbt]|v[emtl]|nu)(?:~|_?bar|x)?'?|(?:e|mu|tau?|l|w)[-+]|[zh])[ ,]{0,3})"
_PROCESS = re.compile(
    rf"(?i)(?<![a-z])({_LEG}{{2}}|p ?p ?)(?:-*>|=>|\u2192)\s{{0,3}}({_LEG}{{2,12}})(?![a-z])"
)
_WORDS = re.compile(
    r"(?i)(?:anti|quark|gluon|up|down|strange|charm|bottom|light|bar|[gqudscb]x?|[-~'>_2 ,]){1,24}+"
)
_KNOWN = [0, *CODES.values()]  # 0 is the gluon to programs for parton densities


class Evidence(IntEnum):
    NONE = 0
    SILENT = 1  # it says nothing against gluons so far, and later rows may
    POSSIBLE = 2  # too little to use it, and too much to pass it over
    WEAK = 3  # enough, unless another column is possible too
    STRONG = 4
    CERTAIN = 5


def names_quarks(text: str) -> bool:
    """Whether a process that is not of gluons alone stands somewhere in it."""
    return any(re.search("(?i)(?![gp])[a-z]", found[0]) for found in _PROCESS.finditer(text))


def _has_gluons(codes: Floats) -> bool:
    return 10 * int((codes == GLUON).sum()) >= max(1, int(np.count_nonzero(codes)))


def _is_balanced(codes: Floats, particles: Particles) -> bool:
    """Whether most events would conserve charge and quarks, with physical or outgoing codes."""
    event, own = particles.event[particles.hard], codes[particles.hard]
    events, is_first = len(particles.counts), np.diff(event, prepend=-1) > 0
    is_incoming = is_first | np.append(False, is_first[:-1])
    filled = np.bincount(event, own != 0, events) > 0
    known = filled & (np.bincount(event, ~np.isin(own, _KNOWN), events) == 0)
    # Where the beams are left out, any particles balance.
    aside = particles.values["momenta"][particles.hard, 1:3].any(axis=1)
    beamless = np.bincount(event, aside & is_first, events) > 0
    for signs in (np.where(is_incoming, -1, 1), 1):
        excess = [np.bincount(event, signs * charge, events) for charge in charges(own)]
        if 2 * (known & (beamless | ~np.any(excess, axis=0))).sum() > filled.sum():
            return True
    return False


def _counts_particles(codes: Floats, particles: Particles) -> bool:
    """Through the file, or anew in each event; with the beams and the padding, or without."""
    for rows in (slice(None), particles.roles != ABSENT):
        values, begins = codes[rows], np.diff(particles.event[rows]) > 0
        counts_on = np.diff(values) == 1
        if counts_on.any() and (counts_on | (begins & (values[1:] == values[0]))).all():
            return True
    return False


def of_codes(spare: Spare, codes: Floats, particles: Particles) -> Evidence | None:
    """None if the column does not have a whole number for most particles."""
    own, name = codes[particles.hard], spare.letters
    if spare.is_process:
        return Evidence.CERTAIN if _SURE.fullmatch(name) else Evidence.STRONG
    if 2 * (np.isfinite(own) & (own == np.rint(own))).sum() <= len(own):
        return None
    is_uniform = is_same_within_events(codes, particles)
    has_gluons, is_balanced = _has_gluons(own), _is_balanced(codes, particles)
    # pylhe and LHEH5 call the number of the process `pid`.
    if _SURE.fullmatch(name) and (has_gluons or not is_uniform or not name.endswith("pid")):
        return Evidence.CERTAIN
    firsts = codes[particles.starts[particles.counts > 0]]
    if is_uniform and len(firsts) > 1 and (np.diff(firsts) == 1).all():  # it may count events
        are_quarks = firsts[0] > 0 and firsts[-1] <= FLAVOURS and is_balanced
        return Evidence.POSSIBLE if are_quarks else Evidence.NONE
    if _counts_particles(codes, particles):
        return Evidence.NONE
    has_particles = np.isin(own[own != 0], _KNOWN).any()
    if _LIKELY.fullmatch(name) and (has_particles or name.endswith("pid")):
        is_clear = has_gluons or (is_balanced and not is_uniform)
        return Evidence.STRONG if is_clear else Evidence.WEAK
    if has_gluons and is_balanced:
        return Evidence.WEAK if (own == GLUON).all() else Evidence.STRONG
    if _INNOCENT.fullmatch(name) and not has_gluons and not (is_balanced and (own < -1).any()):
        return Evidence.NONE
    if not own.any():
        return Evidence.SILENT
    is_possible = has_gluons or is_balanced or (has_particles and _SUGGESTIVE.search(name))
    return Evidence.POSSIBLE if is_possible else Evidence.NONE


def of_fragments(spares: list[Spare], particles: Particles) -> dict[Spare, Evidence]:
    """Columns that cannot give each particle a code may still show that not all are gluons."""
    found, small = dict.fromkeys(spares, Evidence.NONE), {}
    for spare in spares:
        cells, name = spare.cells(particles), spare.letters
        if _INNOCENT.fullmatch(name):
            continue
        numbers = np.concatenate([as_numbers(each).ravel() for each in cells])
        codes = numbers[np.abs(numbers) > 0]
        words = [word for each in cells if is_text(each) for word in texts(each)[0] if word]
        others = [word for word in words if re.sub(r"(?i)gluon|21|g|[\W_2]", "", word)]
        counts_up = len(codes) > 3 and (np.diff(codes) == 1).all()
        is_telling = _SUGGESTIVE.search(name) or (len(spare.names) > 1 and _LIKELY.fullmatch(name))
        if (
            (is_telling and (others or (codes != GLUON).any()))
            or (_OF_PROCESSES.fullmatch(name) and (others or len(np.unique(numbers)) > 1))
            or (others and all(map(_WORDS.fullmatch, words)))
            or any(map(names_quarks, others))
            or any(each.dtype.kind == "O" and each.flat[0] is None for each in cells)
        ):
            found[spare] = Evidence.POSSIBLE
        elif len(codes) and np.isin(codes, _KNOWN).all() and not counts_up:
            small[spare] = codes, sum(each.shape[1] if each.ndim > 1 else 0 for each in cells)
        elif is_telling or (words and not others):
            found[spare] = Evidence.SILENT
    # One small number may be anything. Beside a gluon, or with three more, it looks like a code.
    is_alarming = sum(width for _, width in small.values()) >= 4 or any(
        _has_gluons(codes) for codes, _ in small.values()
    )
    for spare, (codes, _) in small.items() if is_alarming else ():
        found[spare] = Evidence.SILENT if (codes == GLUON).all() else Evidence.POSSIBLE
    return found
