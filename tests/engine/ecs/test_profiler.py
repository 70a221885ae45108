import gc
import itertools

import pytest

import kinema as km
from kinema.engine.ecs.profiler import MARKS_PER_FRAME, Profiler

MS = 1_000_000


def test_percentiles_and_the_worst_frame_of_made_up_times():
    profiler = Profiler(history=101)
    for number, ms in enumerate([900, 0, 0, 500, *range(101)]):
        profiler.begin_frame(number)
        profiler.record("physics", "fixed", 0, MS)
        profiler.record("physics", "fixed", MS, 2 * MS)
        profiler.record("logic", "update", 2 * MS, (2 + ms) * MS)
        profiler.record("panels", "window", 900 * MS, 903 * MS)
    assert [tuple(row) for row in profiler.timings()[:2]] == [
        ("physics", "fixed", 2, 2, 2, 2),
        ("logic", "update", 50, 95, 99, 100),
    ]
    assert profiler.frame_timing()[2:] == (55, 100, 104, 105)
    assert (profiler.worst.number, profiler.worst.ms) == (3, 505)
    profiler.release_worst()
    assert profiler.worst.number == 104


def test_spans_and_collections_lie_inside_their_system_and_their_world(world):
    other = km.World()
    other.add_system(km.span("elsewhere")(lambda world, dt: None))

    @km.span("countdown")
    def countdown(n):
        return n and countdown(n - 1)

    def work(world, dt):
        other.step()
        with km.span("outer"), pytest.raises(KeyError), km.span("failing"):
            countdown(5), gc.collect(), {}[0]

    world.add_system(work)
    with km.span("outside"):
        world.step()
    frame = world.profiler.frames[-1]
    (system,) = [span for span in frame if span.name == "work"]
    marks = [mark for mark in frame.marks if mark.stage == "span" or mark.name == "generation 2"]
    assert [mark.name for mark in marks] == ["countdown", "generation 2", "failing", "outer"]
    assert all(system.start_ns <= mark.start_ns <= mark.end_ns <= system.end_ns for mark in marks)
    assert [row.name for row in other.profiler.mark_timings() if row.stage == "span"] == ["elsewhere"]
    with pytest.raises(TypeError, match="needs a name"):
        km.span(countdown)


def test_a_flood_of_spans_is_added_up_but_not_kept(world, monkeypatch):
    ticks = itertools.count(step=MS)
    monkeypatch.setattr("kinema.engine.core.timing.perf_counter_ns", lambda: next(ticks))

    def flood(world, dt):
        for _ in range(3000):
            with km.span("each"):
                pass

    gc.disable()
    try:
        world.run_system(flood)
    finally:
        gc.enable()
    assert len(world.profiler.frames[-1].marks) == MARKS_PER_FRAME
    assert world.profiler.mark_timings()[0][:3] == ("each", "span", 3000)


@pytest.mark.parametrize(("timers", "shading"), [("PassTimers", "toon"), ("SoftwareTimers", "flat")])
def test_compiling_a_shader_is_marked_and_the_gpu_answers_for_each_pass(gl, world, monkeypatch, timers, shading):
    from kinema.engine.render.gl import renderer

    monkeypatch.setattr(renderer.shared_renderer(), "timers", getattr(renderer, timers)())
    world.spawn(km.Mesh.cube(), km.Material(shading=shading, outline=1, emissive="red", blend="cutout"))
    world.spawn(km.Mesh.plane(9))
    for _ in range(3):
        km.render(world, (200, 200))
    first = world.profiler.frames[0]
    assert ("shader", "compile") in [mark[:2] for mark in first.marks]
    assert [name for name, kind in first.marked_ms if kind == "compile"] == ["compilation"]
    assert set(first.gpu_ms) == {"draw_shadows", "draw_opaque", "draw_transparent", "finish_picture"}
    assert first.gpu_ms["draw_opaque"] > 0
    assert (first.counts["entities"], first.counts["draw_calls"]) == (2, world.stats.draw_calls)


def test_frames_that_were_not_drawn_do_not_hide_the_cost_of_drawing():
    profiler = km.World().profiler
    for frame in range(9):
        profiler.begin_frame(frame)
        profiler.record("think", "update", 0, 1_000_000)
        if frame % 3 == 0:
            profiler.record("fall", "fixed", 0, 2_000_000)
            profiler.record("paint", "render", 0, 5_000_000)
    assert [(row.name, row.median_ms) for row in profiler.timings()] == [("think", 1), ("fall", 0), ("paint", 5)]
