import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

import kinema as km

settings.register_profile("quick", deadline=None, derandomize=True, database=None, max_examples=40)
settings.load_profile("quick")

ROOT = Path(__file__).parents[1]


def unavailable(reason):
    """A machine may lack OpenGL, X or the sample models. CI may not."""
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Whatever drives a real window is slow."""
    for item in items:
        if "display" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def world():
    return km.World()


@pytest.fixture
def space():
    """A world without gravity."""
    return km.World(gravity=(0, 0, 0))


@pytest.fixture(scope="session")
def gl():
    from kinema.engine.platform.window.gl_context import open_context

    try:
        return open_context()
    except km.GraphicsError as error:
        unavailable(str(error))


@pytest.fixture(scope="session")
def display(gl):
    """The name of a new X display."""
    for tool in ("Xvfb", "xdotool", "openbox"):
        if not shutil.which(tool):
            unavailable(f"{tool} is not installed")
    reader, writer = os.pipe()
    command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", "1024x768x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.DEVNULL) as server:
        os.close(writer)
        with os.fdopen(reader) as pipe:
            name = f":{pipe.readline().strip()}"
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        with subprocess.Popen(["openbox"], env=os.environ | {"DISPLAY": name}, **quiet) as manager:
            yield name
            manager.kill()
        server.terminate()


@pytest.fixture(scope="session")
def samples():
    folder = Path(os.environ.get("KINEMA_SAMPLES") or ROOT.parent / "shared" / "samples")
    if not folder.is_dir():
        unavailable(f"the sample models are not in {folder}; set KINEMA_SAMPLES to their folder")
    return folder
