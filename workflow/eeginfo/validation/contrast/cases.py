"""The cases in which the verdicts are calibrated: what one side has and the other lacks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from eeginfo.validation.contrast import changes, head
from eeginfo.validation.contrast.changes import Change, Response
from eeginfo.validation.contrast.people import Person


@dataclass(frozen=True, eq=False)
class Case:
    """What differs in the patients, in the first condition, or after the targets.

    Attributes:
        changes: Are applied to that side's signals.
        brain: Returns the person as they are on that side.
        years: Are added to that side's age, which is then a covariate.
        responses: Follow the targets among the stimuli.
        drops: Bad channels are dropped, and not interpolated.
        has_fp: The files of both sides have Fp1 and Fp2.
        finds: The measure whose own rate is counted too.
    """

    name: str
    changes: Sequence[Change] = ()
    brain: Callable[[Person], Person] = lambda person: person
    years: float = 0
    responses: Sequence[Response] = ()
    drops: bool = False
    has_fp: bool = True
    finds: str | None = None

    @property
    def without_fp(self) -> "Case":
        return replace(self, name=f"{self.name}, without Fp", has_fp=False)

    @property
    def channels(self) -> list[str]:
        return [name for name in head.SCALP if self.has_fp or not name.startswith("Fp")]


NOTHING = Case("nothing differs")
WHITE_NOISE = Case("6 µV of white noise", [changes.white_noise(6)])
MUSCLE = Case("tonic muscle", [changes.muscle])
BRIDGE = Case("a bridged pair", [changes.bridge])
AVERAGE_REFERENCE = Case("the average reference", [changes.reference(*head.SCALP)])
HIGHPASS = Case("an unstated high-pass", [changes.time_constant(0.12)])
SACCADES = Case("saccades", [changes.saccades])
BLINKS = Case("blinks", [changes.blinks(per_minute=18)])

NULLS = [
    NOTHING,
    Case("70 Hz amplifier", [changes.amplifier(70)]),
    Case("35 Hz amplifier", [changes.amplifier(35)]),
    Case("2 µV of white noise", [changes.white_noise(2)]),
    WHITE_NOISE,
    MUSCLE,
    Case("an electrode dropped", [changes.lost_electrode], drops=True),
    Case("a declared covariate", years=15),
    BRIDGE,
    AVERAGE_REFERENCE,
    HIGHPASS,
]
# These are small beside the differences between people, so only pairs are sensitive to them.
PAIRED_NULLS = [
    Case("one ear as reference", [changes.reference("A2")]),
    Case("another gain", [changes.gain(1.6, "Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8")]),
    SACCADES,
    SACCADES.without_fp,
]
# Nothing in a recording tells this from a more coupled brain, so it has no target.
SKULL = Case("a thicker skull", brain=lambda person: replace(person, skull=2 * person.skull))

SLOW = Case("slow waves", [changes.slow_waves])
COUPLED = Case("coupled sources", brain=lambda person: replace(person, coupling=0.95), finds="c_n")
EFFECTS = [
    SLOW,
    Case("slow waves and muscle", [changes.slow_waves, changes.muscle]),
    Case("frontal slow waves", brain=lambda person: replace(person, delta=1)),
    Case(
        "a flatter spectrum", brain=lambda person: replace(person, exponent=person.exponent - 0.6)
    ),
    Case("sedation beta", brain=lambda person: replace(person, beta=0.6)),
    COUPLED,
]
# This shift is about twice the SD of the peak frequency's change between days, so d is about 2.
FASTER_ALPHA = Case(
    "faster alpha",
    brain=lambda person: replace(person, alpha_hz=person.alpha_hz + 1.2),
    finds="peak_frequency",
)

LOCKED_BLINKS = Case("blinks after targets", responses=[changes.blinks_after])
# A frontal response is the one that a remedy against blinks could take away.
RESPONSES = [
    Case(f"a wave at {site}", responses=[changes.evoked_wave(site)], finds="evoked_amplitude")
    for site in ("Pz", "Fz")
]
