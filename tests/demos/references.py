import os
from pathlib import Path

import numpy as np
from PIL import Image

PICTURES = Path(__file__).parent / "pictures"


def assert_like_its_picture(name, pixels):
    """Halving the picture evens out how drivers differ along edges."""
    image, path = Image.fromarray(pixels[..., :3]).reduce(2), PICTURES / f"{name}.png"
    if os.environ.get("KINEMA_UPDATE_PICTURES"):
        image.save(path, optimize=True)
    with Image.open(path) as reference:
        difference = np.abs(np.asarray(image, int) - np.asarray(reference)).max(axis=2)
    assert difference.mean() < 1.5
    assert (difference > 24).mean() < 0.005
