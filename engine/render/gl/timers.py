"""How long each pass takes on the GPU, by timer queries."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import byref, c_uint64
from time import perf_counter

from ...platform import opengl as GL

MAX_WAITING = 64


class PassTimers:
    """Answers are picked up once they are ready, so that asking never stalls the GPU."""

    def __init__(self) -> None:
        self._free: list[int] = []
        self._waiting: deque[tuple[int, str, dict[str, float]]] = deque()

    @contextmanager
    def timing(self, name: str, results: dict[str, float]) -> Iterator[None]:
        if len(self._waiting) >= MAX_WAITING:
            self.collect(wait=True)
        query = self._free.pop() if self._free else GL.glGenQueries(1)
        GL.glBeginQuery(GL.GL_TIME_ELAPSED, query)
        try:
            yield
        finally:
            GL.glEndQuery(GL.GL_TIME_ELAPSED)
            self._waiting.append((query, name, results))

    def collect(self, *, wait: bool = False) -> None:
        while self._waiting and (wait or _answer(self._waiting[0][0], GL.GL_QUERY_RESULT_AVAILABLE)):
            query, name, results = self._waiting.popleft()
            results[name] = results.get(name, 0) + _answer(query, GL.GL_QUERY_RESULT) / 1e6
            self._free.append(query)


def _answer(query: int, question: int) -> int:
    answer = c_uint64()
    GL.glGetQueryObjectui64v(query, question, byref(answer))
    return answer.value


class SoftwareTimers(PassTimers):
    """A software driver's GPU is the processor, so the clock will do. Mesa draws far more slowly around a query."""

    @contextmanager
    def timing(self, name: str, results: dict[str, float]) -> Iterator[None]:
        start = perf_counter()
        yield
        # It works only when it must, which would charge all its time to the last pass.
        GL.glFinish()
        results[name] = results.get(name, 0) + 1000 * (perf_counter() - start)
