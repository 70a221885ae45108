import json

import pytest

import kinema as km
from kinema.engine.files.obj.reader import read_obj


@pytest.fixture(scope="session")
def expected(samples):
    return json.loads((samples / "expected.json").read_text("utf-8"))


@pytest.fixture
def write(tmp_path):
    """Save text, bytes or a Pillow image under a name, and return its path."""

    def write(name, contents):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(contents, str | bytes):
            path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        else:
            contents.save(path)
        return path

    return write


@pytest.fixture
def load_glb(write):
    """Load a `gltf_files.Gltf` as robot.glb."""
    return lambda file, **options: km.load_model(write("robot.glb", file.glb()), **options)


@pytest.fixture
def load(write):
    """Read the given contents as robot.obj."""
    return lambda contents: read_obj(write("robot.obj", contents))
