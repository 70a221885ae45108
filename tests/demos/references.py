from pathlib import Path

import numpy as np
from PIL import Image

import kinema as km

PICTURES = Path(__file__).parent / "pictures"


def assert_like_its_picture(name, pixels):
    """Halving the picture evens out how drivers differ along edges."""
    halved, path = np.asarray(Image.fromarray(pixels[..., :3]).reduce(2)), PICTURES / f"{name}.png"
    km.testing.assert_picture(halved, path, tolerance=24, share=0.005)
    assert np.abs(halved.astype(int) - km.load_texture(path).pixels[..., :3]).max(axis=2).mean() < 1.5
