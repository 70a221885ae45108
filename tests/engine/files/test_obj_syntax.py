import os
import random
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kinema.engine.core.errors import AssetError, AssetWarning
from kinema.engine.files import text
from kinema.engine.files.obj import contents, records
from kinema.engine.files.obj.reader import read_obj

VERTICES = "v 0 0 0\nv 1.5 0 0\nv 0 -2 0\n"
TRIANGLE = VERTICES + "f 1 2 3\n"


def corners(parts, attribute="positions"):
    (part,) = parts
    return getattr(part.geometry, attribute)[part.geometry.indices.ravel()].tolist()


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        *(("\ufeff", name) for name in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")),
        *(("", name) for name in ("utf-8", "utf-16-le", "utf-16-be", "cp1252")),
    ],
)
def test_encodings_and_line_ends_change_neither_names_nor_line_numbers(load, mark, encoding, newline):
    def saved(contents):
        return (mark + contents).replace("\n", newline).encode(encoding)

    parts = load(saved(VERTICES + "usemtl Grün\nf 1 2 3"))
    assert corners(parts) == [[0, 0, 0], [1.5, 0, 0], [0, -2, 0]]
    assert parts[0].surface.name == "Grün"
    with pytest.raises(AssetError, match=r"robot\.obj:4: "):
        load(saved(VERTICES + "f 1 2 4"))


def test_a_stray_byte_leaves_the_rest_of_a_utf_8_name_intact(load):
    assert load("usemtl Grün caf".encode() + b"\xe9\n" + TRIANGLE.encode())[0].surface.name == "Grün café"


SPELLINGS = {
    "tabs and indents": "  " + TRIANGLE.replace(" ", " \t").replace("\n", " \n\t"),
    "capitals": TRIANGLE.upper(),
    "comments": TRIANGLE.replace("\n", " # 1 2 3\n"),
    "tight comments": TRIANGLE.replace("\n", "#x\n"),
    "comment ending in a backslash": "# from C:\\models2\\\n" + TRIANGLE,
    "continued lines": VERTICES + "f 1 \\\n2\\ \n3 \\",
    "decimal commas": TRIANGLE.replace(".", ","),
    "pasted from a page": TRIANGLE.replace(" ", "\xa0").replace("-", "\u2212"),
    "exponents and weights": "v 0. .0 +0 1\nv 15E-1 0 0 1\nv 0 -2e+000 0\nf +1 02 3",
    "trailing slashes": VERTICES + "f 1/ 2// 3/0/0",
    "face first": "f 1 2 3\n" + VERTICES,
    "negative indices": VERTICES + "f -3 -2 -1\nv 9 9 9",
    "other elements": TRIANGLE + "o a\ng b c\nl 1 2\np 1\nvp 0.5\n",
    "padded end": TRIANGLE + "\x1a\0\0",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_other_spellings_give_the_same_triangle(load, name):
    assert corners(load(SPELLINGS[name])) == [[0, 0, 0], [1.5, 0, 0], [0, -2, 0]]


def test_corner_forms_can_be_mixed(load):
    parts = load(VERTICES + "vt 0.5\nvt 0.25 1 0\nvn 0 3 0\nf 1/2 2//1 3/1/-1")
    assert corners(parts, "uvs") == [[0.25, 1], [0, 0], [0.5, 0]]
    assert corners(parts, "normals") == [[0, 0, -1], [0, 1, 0], [0, 1, 0]]


@pytest.mark.parametrize("normal", ["0 0 0", "0 0 1e-320", "nan nan nan", "-1.#IND00 1.#QNAN 1.#INF", "-nan(ind) 0 0"])
def test_a_useless_normal_is_computed_again(load, normal):
    assert corners(load(VERTICES + f"vn {normal}\nf 1//1 2//1 3//1"), "normals") == [[0, 0, -1]] * 3


@given(st.lists(st.tuples(st.integers(1, 99), st.integers(0, 8)), min_size=3, max_size=3))
def test_indices_of_any_length_are_read_as_python_reads_them(indices):
    words = [str(index * 7**power) for index, power in indices]
    assert records.parse_corners("/".join(words).encode()).ravel().tolist() == list(map(int, words))


def test_vertex_colours_may_be_bytes_or_absent(load):
    parts = load("v 0 0 0 255 0 51\nv 1 0 0 0 255 0 255\nv 0 1 0\nf 1 2 3")
    np.testing.assert_allclose(corners(parts, "colors"), [[1, 0, 0.2], [0, 1, 0], [1, 1, 1]])


def test_a_file_of_many_batches_keeps_its_order_and_line_numbers(load):
    points = np.random.default_rng(0).integers(-999, 999, (5000, 3, 3))
    contents = "".join(("v {} {} {}\n" * 3 + "f -3 -2 -1\n").format(*face.ravel()) for face in points)
    assert corners(load(contents)) == points.reshape(-1, 3).tolist()
    with pytest.raises(AssetError, match=":20001: face has 'x'"):
        load(contents + "f 1 2 x\n" + contents)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("f 1 2 9001", "face uses vertex 9001, but only 3 are defined"),
        ("f 1 2 -4", "face uses vertex -4, but only 3 are defined before it"),
        ("f 0 1 2", "face uses vertex 0, but indices start at 1"),
        ("f 1 \\\n2 \\\n7", "face uses vertex 7"),
        ("f 1/2 2/1 3/1\nvt 0 0", "face uses texture coordinate 2, but only 1 is defined"),
        ("f 1//2 2//1 3//1\nvn 0 0 1", "face uses normal 2, but only 1 is defined"),
        ("f 1", "face needs 3 to 10,000 corners, but has 1"),
        ("f", "face needs 3 to 10,000 corners, but has 0"),
        ("f 1 2 2.5", "face has '2.5' in place of a corner"),
        ("f 1 2 /3", "face has '/3' in place of a corner"),
        ("f 1 2 3/1/1/1", "face has '3/1/1/1' in place of a corner"),
        ("f 1 2 3/1//1", "face has '3/1//1' in place of a corner"),
        ("f 1 2 3///1", "face has '3///1' in place of a corner"),
        ("f 1 2 99999999999999999999", "face has '99999999999999999999'"),
        ("v 1 2", "vertex needs 3 numbers, but has 2"),
        ("v 1 два 3", "vertex has 'два' in place of a number"),
        ("v 1 \x1b[2J 3", r"vertex has '\x1b[2J'"),
        ("v 1,2,3", "vertex has '1,2,3'"),
        ("v 1 nan 3", "vertex must be finite numbers within ±1e+18, not '1 nan 3'"),
        ("v 1 2 -1.#INF00", "vertex must be finite"),
        ("v 1 2 1e39", "vertex must be finite"),
        ("vt inf 0", "texture coordinate must be finite"),
        ("v 1 2\0 3", "holds binary data"),
    ],
)
def test_a_fault_names_its_file_line_and_cause(load, line, message):
    with pytest.raises(AssetError, match=re.escape(f"robot.obj:5: {message}")):
        load(f"{TRIANGLE}{line}\n")


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (b"", ": the file is empty"),
        (b"\xef\xbb\xbf \n", ": the file is blank"),
        (random.Random(0).randbytes(3000), r":\d+: holds binary data"),
        (VERTICES + "l 1 2 3", ": the file has no faces"),
        (VERTICES + "f 1 2", ":4: face needs 3"),
        (VERTICES + "surf 0 1 0 1 1 2 3", ":4: 'surf' is a free-form surface"),
        ("<html>\n", ":1: '<html>' is not an OBJ statement"),
    ],
    ids=lambda value: "",
)
def test_a_file_without_a_model_is_refused(load, contents, message):
    with pytest.raises(AssetError, match=rf"robot\.obj{message}"):
        load(contents)


@pytest.mark.parametrize(
    ("line", "message"),
    [("f 1 2", "only 2 corners"), ("shiny 3", "'shiny' is not an OBJ"), ("f 1/1 2/2 3/3", "none is defined")],
)
def test_what_is_skipped_gives_a_warning(load, line, message):
    with pytest.warns(AssetWarning, match=rf"robot\.obj:5: .*{message}"):
        assert corners(load(TRIANGLE + line))[:3] == [[0, 0, 0], [1.5, 0, 0], [0, -2, 0]]


@pytest.mark.parametrize(("name", "cause"), [("no.obj", "no such file"), ("", "a folder"), ("\0", "not a valid")])
def test_a_path_without_a_file_is_refused(tmp_path, name, cause):
    with pytest.raises(AssetError, match=cause):
        read_obj(tmp_path / name)


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_refused_without_waiting(tmp_path):
    os.mkfifo(tmp_path / "pipe.obj")
    with pytest.raises(AssetError, match="pipe or socket"):
        read_obj(tmp_path / "pipe.obj")


def test_a_huge_file_is_refused_by_its_size(write):
    os.truncate(path := write("huge.obj", TRIANGLE), 512 * 2**20 + 1)
    with pytest.raises(AssetError, match="limit of 512 MB"):
        read_obj(path)


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        *((text, limit) for limit in ("MAX_LINES", "MAX_LINE_LENGTH")),
        *((contents, limit) for limit in ("MAX_TRIANGLES", "MAX_FACE_CORNERS", "MAX_MATERIALS")),
    ],
)
def test_input_past_a_limit_is_refused(load, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 4)
    with pytest.raises(AssetError, match=r"limit of 4 |3 to 4 corners"):
        load(VERTICES + "".join(f"usemtl {name}\nf 1 2 3 1 2\n" for name in "abcde"))
