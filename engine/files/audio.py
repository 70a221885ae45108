"""Reads sound files, with libsndfile."""

import io

import numpy as np

from ..platform.audio.sound import LONGEST, Sound
from .reading import MEGABYTE, FilePath, fault, read_bytes

MAX_BYTES = 256 * MEGABYTE
MAX_SAMPLES = 2**27
_BLOCK = 2**16


def load_sound(path: FilePath) -> Sound:
    """A WAV, OGG or FLAC file, mono or stereo. It needs no audio device."""
    data = read_bytes(path, MAX_BYTES)
    if data[:4] not in (b"RIFF", b"OggS", b"fLaC"):
        raise fault(path, None, "is not a WAV, OGG or FLAC file")
    import soundfile

    blocks = []
    try:
        with soundfile.SoundFile(io.BytesIO(data)) as file:
            rate = file.samplerate
            if file.channels > 2:
                raise fault(path, None, f"has {file.channels} channels, but a sound is mono or stereo")
            # The length in the header may be anything, so it is what was read that counts.
            limit = min(LONGEST * rate, MAX_SAMPLES // file.channels)
            while len(block := file.read(_BLOCK, "float32", always_2d=True)):
                blocks.append(block)
                if (len(blocks) - 1) * _BLOCK + len(block) > limit:
                    raise fault(path, None, f"is longer than the limit of {limit // rate} seconds")
    except soundfile.LibsndfileError as error:
        raise fault(path, None, f"cannot be decoded: {error.error_string}") from None
    if not blocks:
        raise fault(path, None, "holds no samples")
    try:
        # Lossy codecs overshoot a little.
        return Sound(np.concatenate(blocks).clip(-1, 1), rate)
    except ValueError as error:
        raise fault(path, None, str(error)) from None
