"""Every sound of the game, made when it is first heard."""

import functools

from pyglm import glm

import kinema as km

_TUNE = "D4 - F4 G4 A4 - A4 C5 B4 - G4 - A4 - - . A4 - G4 F4 E4 - C4 E4 F4 - E4 C4 D4 - - ."
_DRONE = "D3+A3 - - - D3+A3 - - - G3+D3 - - - D3+A3 - - - F3+C3 - - - C3+G3 - - - F3+C3 - C3+G3 - D3+A3 - - -"


@functools.cache
def sounds() -> dict[str, km.Sound]:
    tone, melody, mix = km.Sound.tone, km.Sound.melody, km.Sound.mix
    return {
        "tune": mix(melody(_TUNE, 0.24, volume=0.3), melody(_DRONE, 0.24, volume=0.3)),
        "wind": tone(260, 5, "noise", volume=0.2, attack=3, decay=1),
        "creak": tone((55, 95), 0.45, "saw", volume=0.14, attack=0.1, decay=0.6),
        "throw": mix(tone((500, 2600), 0.5, "noise", volume=0.4, attack=0.14), tone((150, 60), 0.25, "triangle")),
        "crash": mix(tone((1800, 200), 0.6, "noise", volume=0.7, decay=3), tone((110, 40), 0.35, volume=0.8)),
        "knock": mix(tone((1100, 400), 0.11, "noise", volume=0.4, decay=4), tone((190, 110), 0.1, volume=0.4)),
        "blast": mix(tone((1400, 50), 1.4, "noise", volume=0.9, decay=3), tone((80, 28), 0.8, volume=0.9)),
        "guard": melody("A5 E6 -", 0.07, "square", volume=0.14),
        "won": melody("D4 F#4 A4 D5 - A4 D5+F#5+A4 - - -", 0.12),
        "lost": melody("A3 - G3 - F3 - D3+A2 - - -", 0.16, "saw", volume=0.22),
    }


def play(world: km.World, name: str, position: glm.vec3 | None = None, volume: float = 1, pitch: float = 1) -> None:
    world.emit(km.PlaySound(sounds()[name], position, volume, pitch, radius=25))
