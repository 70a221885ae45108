import time

import kinema as km

SIZE = (450, 265)


def set_clock(monkeypatch, *reading):
    monkeypatch.setattr(time, "localtime", lambda *_: time.struct_time((2026, 1, 1, *reading, 3, 1, 0)))


def lamp(world, row, column):
    world.input.window_size = SIZE
    return world.pixel_of((-3 + 1.15 * column, 1.25 - 1.45 * row, 0))


def read_lamps(world):
    world.step()
    picture = km.render(world, SIZE, samples=1)
    rows = [[lamp(world, row, column) for column in range(6)] for row in range(3)]
    return [int("".join(str(int(picture[int(y), int(x), 1] > 128)) for x, y in row), 2) for row in rows]


def test_the_lamps_spell_the_time_which_stays_out_of_the_state(gl, monkeypatch):
    hashes, world = set(), km.build("binary_clock")
    start = world.snapshot()
    for reading in ([23, 59, 31], [8, 5, 32]):
        set_clock(monkeypatch, *reading)
        world.restore(start)
        assert read_lamps(world) == reading
        hashes.add(world.state_hash())
    assert (len(hashes), world.panel["rewrites"]) == (1, 1)


def test_a_click_flips_a_bit(gl):
    world = km.build("binary_clock", by_hand=True, hours=3, minutes=0, seconds=7)
    world.input.move_mouse(*lamp(world, 1, 1))
    world.input.press("mouse_left")
    assert read_lamps(world) == [3, 16, 7]
