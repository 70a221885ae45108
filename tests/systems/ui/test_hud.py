import numpy as np
import pytest

import kinema as km


def box_of(pixels, color):
    """Left, top, right and bottom of the pixels that have exactly this colour."""
    rows, columns = np.nonzero((pixels[..., :3] == color).all(axis=2))
    return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


@pytest.fixture
def black(gl, world):
    world.background = "black"
    world.spawn(km.Transform((0, 0, 5)), km.Camera.orthographic(7.2))
    return world


@pytest.mark.parametrize("renderer", ["gl", "raster", "raytrace"])
def test_every_renderer_shows_the_hud_in_its_own_colours_over_all_viewports(black, renderer):
    black.sky.tone_mapping, black.sky.exposure, black.sky.fog = "filmic", 3, km.Fog.linear(0, 0.1, "white")
    black.spawn(km.Camera(viewport=(0.5, 0.5, 0.5, 0.5)))
    black.spawn(km.HudImage(None, "bottom_right", (-40, -20), (200, 100), "#4080c0"))
    black.spawn(km.HudImage(km.Texture([[(255, 0, 0)], [(0, 255, 0)]], filter="nearest"), "top_left", size=(40, 80)))
    black.spawn(km.HudText("H", size=200, color="#c08040"))
    pixels = km.render(black, (320, 180), renderer)
    assert box_of(pixels, (64, 128, 192)) == (260, 150, 310, 175)
    assert (box_of(pixels, (255, 0, 0)), box_of(pixels, (0, 255, 0))) == ((0, 0, 10, 10), (0, 10, 10, 20))
    left, top, right, bottom = box_of(pixels, (192, 128, 64))
    assert ((left + right) / 2, (top + bottom) / 2) == pytest.approx((160, 90), abs=2)


def test_the_hud_scales_with_the_picture_and_keeps_to_its_anchor(black):
    black.spawn(km.HudImage(None, "top_right", (-80, 40), (160, 80)))
    assert box_of(km.render(black, (640, 360)), 255) == (520, 20, 600, 60)
    assert box_of(km.render(black, (1000, 180)), 255) == (940, 10, 980, 30)
    assert box_of(km.render(black, (160, 400)), 255) == (130, 5, 150, 15)


def test_order_then_age_decides_what_is_on_top(black):
    black.spawn(top := km.HudImage(color="red", order=1))
    black.spawn(km.HudImage(color="lime"))
    black.spawn(km.HudImage(color="blue", opacity=0.2))
    assert tuple(km.render(black, (64, 36))[18, 32]) == (255, 0, 0, 255)
    top.opacity = 0
    assert tuple(km.render(black, (64, 36))[18, 32]) == (0, 204, 51, 255)


def test_a_world_anchor_follows_its_entity_and_hides_behind_the_camera(black):
    black.spawn(place := km.Transform((2, 1, 0)), km.HudImage(anchor="world", size=(40, 40)))
    assert box_of(km.render(black, (640, 360)), 255) == (410, 120, 430, 140)
    place.position.z = 9
    assert not km.render(black, (640, 360))[..., :3].any()


def test_text_keeps_its_baseline_is_state_and_may_be_anything(black):
    black.spawn(text := km.HudText("x", "bottom_left", size=100))
    snapshot, before, alone = black.snapshot(), black.state_hash(), km.render(black)
    text.text = "x  Åg"
    assert (km.render(black)[:, :30] == alone[:, :30]).all()
    assert black.state_hash() != before
    text.text, text.size = "{%s}\0\x1b" + "W" * 990, 720
    assert km.render(black)[..., :3].any()
    black.restore(snapshot)
    assert (km.render(black) == alone).all()
    with pytest.raises(ValueError, match=r"HudText\.text must be a string"):
        text.text = 7


def test_a_title_screen_comes_and_goes_as_one(black):
    title = km.title_screen(black, "Title", "one", "two", color="red")
    pixels = km.render(black, (1280, 720))
    band, heading, lines = box_of(pixels, (10, 12, 17)), box_of(pixels, (255, 0, 0)), box_of(pixels, 255)
    assert band[1] < heading[1] < heading[3] < lines[1] < lines[3] < band[3]
    black.despawn(title)
    assert not km.render(black)[..., :3].any()


def test_arrows_and_hearts_are_drawn_as_themselves_and_not_as_a_box(black):
    text, pictures = black.add(black.spawn(), km.HudText(size=200)), {}
    for text.text in "←→♥★":
        pictures[text.text] = km.render(black, (320, 180), "raster", 1)[..., 0] > 128
    weights = {sign: np.nonzero(picture)[1].mean() - 159.5 for sign, picture in pictures.items()}
    assert weights["←"] < -1 < weights["♥"] < 1 < weights["→"]
    assert len({picture.tobytes() for picture in pictures.values()}) == 4
