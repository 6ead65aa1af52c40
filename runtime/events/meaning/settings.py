"""The masses, widths and couplings for a file, and where each comes from."""

from collections.abc import Callable, Mapping
from os import PathLike
from typing import Any

from ...card import card_of_header, read_card
from ...errors import InputError
from ...shipped.contract import LEPTONS, PARAMETERS, TOPS
from ...shipped.parameters import Parameters
from .particles import UNITS, Particles

_DIMENSIONFUL = ("mt", "mz", "wz", "mw", "ww")


def spelled(values: Mapping[str, Any]) -> str:
    return ", ".join(f"{name} = {value:.9g}" for name, value in values.items())


class Settings:
    """`given` is in the unit of the momenta. Cards and defaults are in GeV, and are converted."""

    def __init__(
        self,
        given: Mapping[str, Any] | None = None,
        card: str | PathLike[str] | None = None,
        tell: Callable[[str], None] | None = None,
    ) -> None:
        self._given, self._card, self._tell = dict(given or {}), card, tell
        self.notes: list[str] = []
        self._of_card = {} if card is None else read_card(card)
        self._in_use: dict[str, dict[str, Any]] = {}

    def note(self, text: str) -> None:
        """It is told at once, since it may explain an error."""
        self.notes.append(text)
        if self._tell:
            self._tell(text)

    def of(self, pair: str, particles: Particles) -> dict[str, Any]:
        """For `with_parameters`. There is no mt in it if that is left to the events."""
        if pair not in self._in_use:
            self._in_use[pair] = self._settled(pair, particles)
        return self._in_use[pair]

    def unused(self) -> list[str]:
        """What was given, and counted for no event."""
        used = {name for values in self._in_use.values() for name in values}
        names = [f"--set {name}" for name in self._given if name not in used]
        return names + ["--card"] * bool(self._of_card and not used & self._of_card.keys())

    def _of_header(self, particles: Particles) -> dict[str, float]:
        try:
            return card_of_header(particles.header)
        except InputError as error:
            if self._card is None:
                raise InputError(f"{error}; --card replaces the header's card") from None
            self.note(f"the header's card is not used ({error})")
            return {}

    def _settled(self, pair: str, particles: Particles) -> dict[str, Any]:
        def converted(values: Mapping[str, float]) -> dict[str, Any]:
            return {k: v * (particles.gev if k in _DIMENSIONFUL else 1) for k, v in values.items()}

        defaults = {k: v for k, v in PARAMETERS[pair].items() if not k.startswith("sin2w")}
        sources = {
            "from --set": self._given,
            f"from {self._card}": converted(self._of_card),
            "from the file's header": converted(self._of_header(particles)),
            "by default": {} if pair == TOPS else converted(defaults),
        }
        values: dict[str, Any] = {}
        said = []
        for origin, stated in sources.items():
            new = {k: stated[k] for k in PARAMETERS[pair] if k in stated and k not in values}
            said += [f"{spelled(new)} {origin}"] * bool(new)
            values |= new
        try:
            in_use = Parameters(pair, values)
        except ValueError as error:
            raise InputError(f"{error} ({'; '.join(said)})") from None
        if pair == LEPTONS and "sin2w" not in values:
            said.append(f"sin2w = {in_use['sin2w']:.9g} from mw and mz")
        if said:
            self.note(f"parameters, in {UNITS[particles.gev]}: {'; '.join(said)}")
        return values
