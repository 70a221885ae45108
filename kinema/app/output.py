"""Files that a run writes. Each appears whole or not at all."""

import itertools
import re
from pathlib import Path

from ..engine.core.arrays import Array
from ..engine.files.writing import replacing

PICTURE_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG", ".bmp": "BMP", ".webp": "WEBP"}
GIF_WIDTH = 640
MAX_GIF_FRAMES = 1200
GIF_FRAME_SECONDS = 0.05


def save_picture(pixels: Array, path: Path) -> None:
    from PIL import Image

    with replacing(path) as draft:
        Image.fromarray(pixels[..., :3]).save(draft, PICTURE_FORMATS[path.suffix.lower()])


def unused_picture_path(folder: Path, name: str) -> Path:
    stem = re.sub(r"[^\w-]+", "_", name)[:60]
    paths = (folder / f"kinema-{stem}-{number}.png" for number in itertools.count(1))
    return next(path for path in paths if not path.exists())


class GifRecorder:
    """Keeps 20 pictures for each second played, for the first minute."""

    def __init__(self, path: Path) -> None:
        from PIL import Image

        self._path, self._clock = path, 0.0
        self._frames: list[Image.Image] = []
        self._times: list[float] = []

    def wants(self, dt: float) -> bool:
        """Let `dt` seconds pass, and say whether a picture is due."""
        self._clock += dt
        due = not self._times or self._clock - self._times[-1] > GIF_FRAME_SECONDS - 1e-6
        return due and len(self._frames) < MAX_GIF_FRAMES

    def add(self, pixels: Array) -> None:
        from PIL import Image

        image = Image.fromarray(pixels[..., :3])
        if self._frames:
            image = image.resize(self._frames[0].size)
        else:
            image.thumbnail((GIF_WIDTH, 4 * GIF_WIDTH))
        self._frames.append(image.quantize(method=Image.Quantize.FASTOCTREE))
        self._times.append(self._clock)

    def save(self) -> None:
        if self._frames:
            gaps = [later - earlier for earlier, later in itertools.pairwise(self._times)]
            durations = [round(1000 * gap) for gap in (*gaps, GIF_FRAME_SECONDS)]
            with replacing(self._path) as draft:
                self._frames[0].save(
                    draft, "GIF", save_all=True, append_images=self._frames[1:], duration=durations, loop=0
                )
