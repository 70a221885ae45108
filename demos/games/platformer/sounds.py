"""Every sound of the game, made when it is first heard."""

import functools

import kinema as km

_TUNE = (
    "E5 - G5 - A5 G5 E5 - D5 - C5 D5 E5 - - . C5 - E5 - F5 E5 C5 - D5 - - E5 D5 - - . "
    "E5 - G5 - C6 - A5 G5 A5 - G5 E5 G5 - - . F5 - A5 - G5 E5 D5 - C5 - - - . . . ."
)
_ROOTS = (
    ("C3", "G3"),
    ("A2", "E3"),
    ("F2", "C3"),
    ("G2", "D3"),
    ("C3", "G3"),
    ("A2", "E3"),
    ("F2", "G2"),
    ("C3", "G3"),
)


@functools.cache
def sounds() -> dict[str, km.Sound]:
    tone, melody, mix = km.Sound.tone, km.Sound.melody, km.Sound.mix
    bass = " ".join(f"{root} . {fifth} . {root} . {fifth} ." for root, fifth in _ROOTS)
    return {
        "tune": mix(melody(_TUNE, 0.19, "sine", volume=0.25), melody(bass, 0.19, volume=0.3)),
        "step": tone((700, 300), 0.05, "noise", volume=0.12),
        "jump": tone((280, 620), 0.14, "triangle", volume=0.35),
        "land": mix(tone((130, 60), 0.1, volume=0.45), tone((800, 250), 0.08, "noise", volume=0.2)),
        "bounce": tone((140, 900), 0.4, "triangle", volume=0.5),
        "gem": melody("C6 G6 -", 0.055, "sine", volume=0.35),
        "flag": melody("G4 C5 E5 G5 -", 0.08),
        "fall": tone((700, 120), 0.5, "triangle", volume=0.4),
        "won": mix(
            melody("C5 E5 G5 C6 - G5 C6+E5+G5 - - -", 0.13), tone((200, 900), 3, "noise", volume=0.3, attack=0.6)
        ),
        "lost": melody("E4 - D4 - C4 - A3+E3 - - -", 0.17),
    }


def play(world: km.World, name: str, pitch: float = 1) -> None:
    world.emit(km.PlaySound(sounds()[name], pitch=pitch))
