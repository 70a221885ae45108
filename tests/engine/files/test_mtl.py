import os
import unicodedata

import pytest
from PIL import Image

from kinema.engine.core.errors import AssetError, AssetWarning
from kinema.engine.files.obj.reader import read_obj

VERTICES = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0.5 0.25\n"
FACE = "f 1/1 2/1 3/1\n"
SKIN = Image.new("RGB", (3, 2), "orange")


@pytest.fixture
def paint(write):
    """Load a triangle whose material has the given statements."""

    def paint(statements, encoding="utf-8", face=FACE):
        write("model/a.mtl", f"newmtl paint\n{statements}\n".encode(encoding))
        return read_obj(write("model/a.obj", f"mtllib a.mtl\n{VERTICES}usemtl paint\n{face}"))[0]

    return paint


@pytest.mark.parametrize(
    ("statements", "field", "value"),
    [
        ("Kd 0.1 0.2 0.3 # blue", "color", (0.1, 0.2, 0.3)),
        ("KD 0,5", "color", (0.5, 0.5, 0.5)),
        ("Kd 2 -1 0", "color", (1, 0, 0)),
        ("Kd 0 0 0", "color", (0, 0, 0)),
        ("d 0.25", "opacity", 0.25),
        ("d -halo 0.25", "opacity", 0.25),
        ("Tr 0.25", "opacity", 0.75),
        ("Tr 1", "opacity", 1),
        ("d 0.25\nTr 0.25", "opacity", 0.25),
        ("Ns 30\nKs 1 1 1", "roughness", 0.5),
        ("Ns 30\nKs 0 0 0", "roughness", 1),
        ("Ns 30\nillum 1", "roughness", 1),
        ("Pr 0.1\nNs 30", "roughness", 0.1),
        ("Pm 1", "metallic", 1),
        ("Ke 1 0.5 0", "emissive", (1, 0.5, 0)),
        ("map_Kd .", "texture", None),
    ],
)
def test_statements_describe_the_surface(paint, statements, field, value):
    assert getattr(paint(statements).surface, field) == value


@pytest.mark.parametrize(("kd", "color"), [("Kd 0 0 0", (1, 1, 1)), ("", (1, 1, 1)), ("Kd 1 0 0", (1, 0, 0))])
def test_only_a_real_colour_tints_a_texture(paint, write, kd, color):
    write("model/skin.png", SKIN)
    assert paint(f"{kd}\nmap_Kd skin.png").surface.color == color


@pytest.mark.parametrize(
    ("arguments", "uv"),
    [
        ("-o 0.5 2 my skin.png", (1, 2.25)),
        ("-o 1 my skin.png", (1.5, 0.25)),
        ("-s 2 -4 1 -o 1 1 0 my skin.png", (2, 0)),
        ("my skin.png -s 2 -bm 1.5", (1, 0.25)),
        ("-clamp on -mm 0 1 -t 1 1 -type sphere -blendu off -blendv on -imfchan r my skin.png", (0.5, 0.25)),
        ('"my skin.png" # the skin', (0.5, 0.25)),
    ],
)
def test_map_options_move_the_image_and_leave_the_name(paint, write, arguments, uv):
    write("model/my skin.png", SKIN)
    part = paint(f"map_Kd {arguments}")
    assert part.surface.texture.size == (3, 2)
    assert tuple(part.surface.texture.uv_matrix @ (*part.geometry.uvs[0], 1)) == uv


def test_each_map_has_its_own_role_and_sampling(paint, write):
    for width, name in enumerate("abcdef", 1):
        write(f"model/{name}.png", Image.new("RGB", (width, 1), "grey"))
    surface = paint(
        "Pr 0.2\nPm 0\nKe 0 0 0\nmap_Kd a.png\nmap_Ks -clamp on b.png\nmap_Ke -s 3 4 c.png\n"
        "map_Pr d.png\nmap_Pm e.png\nnorm -bm 0.5 f.png\nmap_Ns lost.png"
    ).surface
    maps = ("texture", "specular_map", "emissive_map", "roughness_map", "metallic_map", "normal_map")
    assert [getattr(surface, name).size[0] for name in maps] == [1, 2, 3, 4, 5, 6]
    assert (surface.roughness, surface.metallic, surface.emissive, surface.normal_strength) == (1, 1, (1, 1, 1), 0.5)
    assert (surface.texture.wrap, surface.specular_map.wrap) == (("repeat", "repeat"), ("clamp", "clamp"))
    assert (surface.texture.scale, surface.emissive_map.scale) == ((1, 1), (3, 4))


def test_a_lost_emissive_map_does_not_light_the_whole_surface(paint):
    with pytest.warns(AssetWarning, match=r"eyes\.png"):
        assert paint("Ke 1 1 1\nmap_Ke eyes.png").surface.emissive == (0, 0, 0)


@pytest.mark.parametrize(("color", "used"), [((128, 128, 255), True), ((200, 200, 200), False), ("orange", False)])
def test_a_bump_map_counts_only_if_it_holds_normals(paint, write, color, used):
    write("model/bump.png", Image.new("RGB", (4, 4), color))
    assert (paint("map_Bump -bm 2 bump.png").surface.normal_map is not None) == used


@pytest.mark.parametrize("mode", ["L", "LA"])
@pytest.mark.parametrize(("alphas", "blend"), [([0, 255, 255], "cutout"), ([0, 128, 255], "auto")])
def test_a_mask_becomes_the_alpha_of_the_colour_image(paint, write, mode, alphas, blend):
    write("model/skin.png", Image.new("RGB", (1, 1), "red"))
    samples = alphas if mode == "L" else [value for alpha in alphas for value in (7, alpha)]
    write("model/mask.png", Image.frombytes(mode, (3, 1), bytes(samples)))
    for color_map, color in (("map_Kd skin.png", [255, 0, 0]), ("", [255, 255, 255])):
        surface = paint(f"{color_map}\nmap_d mask.png").surface
        assert (surface.texture.pixels[0].tolist(), surface.blend) == ([[*color, alpha] for alpha in alphas], blend)


def test_an_opaque_colour_image_is_not_its_own_mask(paint, write):
    write("model/skin.png", SKIN)
    assert not paint("map_Kd skin.png\nmap_d skin.png").surface.texture.translucent


@pytest.mark.parametrize(
    ("written", "stored"),
    [
        (r".\maps\wood\skin.png", "model/maps/wood/skin.png"),
        (r"..\\Art\\SKIN.PNG", "art/Skin.png"),
        (r"C:\Users\Ann Lee\skin.png", "model/skin.png"),
        (r"D:\job\wood\skin.png", "model/wood/skin.png"),
        (r"C:\skin.png", "model/Textures/skin.png"),
        ("/no/such/place/skin.png", "textures/skin.png"),
        ("Map #1.png", "model/Map #1.png"),
        ("grün.png", unicodedata.normalize("NFD", "model/grün.png")),
    ],
)
def test_a_path_from_another_computer_finds_its_texture(paint, write, written, stored):
    write(stored, SKIN)
    assert paint(f"map_Kd {written}").surface.texture.size == (3, 2)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("café", "cp1252"), ("кожа", "cp1251"), ("表面", "cp932"), ("木纹", "gbk"), ("é", "utf-16")],
)
def test_the_files_on_disk_settle_the_code_page(paint, write, name, encoding):
    write(f"model/{name}.png", SKIN)
    assert paint(f"map_Kd {name}.png", encoding).surface.texture.size == (3, 2)


def test_the_path_as_written_wins_over_a_namesake(paint, write):
    write("model/skin.png", Image.new("RGB", (1, 1)))
    elsewhere = write("far/away/skin.png", SKIN)
    assert paint("map_Kd ../far/away/skin.png").surface.texture.size == (3, 2)
    assert paint(f"map_Kd {elsewhere}").surface.texture.size == (3, 2)


@pytest.mark.skipif(os.name != "posix", reason="spells a local folder like a share, as only POSIX allows")
@pytest.mark.parametrize("separator", ["/", "\\"])
def test_a_path_in_the_form_of_a_share_is_not_followed(paint, write, separator):
    share = f"/{write('far/skin.png', SKIN)}".replace("/", separator)
    with pytest.warns(AssetWarning, match="cannot find the texture"):
        assert paint(f"map_Kd {share}").surface.texture is None


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_not_taken_for_a_texture(paint, tmp_path):
    os.mkfifo(tmp_path / "pipe.png")
    with pytest.warns(AssetWarning, match="cannot find the texture"):
        assert paint("map_Kd ../pipe.png").surface.texture is None


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("map_Kd lost.png", r"a\.mtl:3: cannot find the texture 'lost\.png'"),
        ("map_Kd junk.png", r"a\.mtl:3: .*junk\.png: is not an image"),
        ("Kd 1 nan 0", r"a\.mtl:3: expected numbers .* not '1 nan 0'"),
        ("Kd 1 0", r"a\.mtl:3: a colour needs 1 or 3 numbers"),
        ("Ns\nd x\nPr", r"a\.mtl:3: .* as are 2 more"),
    ],
)
def test_a_fault_in_a_library_warns_and_keeps_the_rest(paint, write, statement, message):
    write("model/junk.png", "junk")
    with pytest.warns(AssetWarning, match=message):
        surface = paint(f"Kd 0 1 0\n{statement}").surface
    assert (surface.color, surface.texture) == ((0, 1, 0), None)


def test_a_texture_without_coordinates_is_dropped(paint, write):
    write("model/skin.png", SKIN)
    with pytest.warns(AssetWarning, match="no texture coordinates"):
        assert paint("map_Kd skin.png", face="f 1 2 3").surface.texture is None


@pytest.mark.parametrize(
    ("library", "message"),
    [
        (None, r":1: cannot find the material library 'a\.mtl'"),
        (b"\1\0\0\2", r":1: .*a\.mtl:1: holds binary data"),
        ("<html>", r":1: .*a\.mtl:1: is not a material library"),
        ("newmtl other", ":6: no library defines the material 'paint'"),
    ],
)
def test_a_model_loads_without_its_library(load, write, library, message):
    if library:
        write("a.mtl", library)
    with pytest.warns(AssetWarning, match=rf"robot\.obj{message}"):
        (part,) = load(f"mtllib a.mtl\n{VERTICES}usemtl paint\n{FACE}")
    assert (len(part.geometry.indices), part.surface.color) == (1, (0.8, 0.8, 0.8))


@pytest.mark.parametrize("names", ["a.mtl my b.mtl", r"a.mtl my\ b.mtl # two", '"A.MTL" "my b.mtl"'])
def test_faces_are_gathered_by_material_across_libraries(load, write, names):
    write("a.mtl", "newmtl Material #1\nKd 1 0 0\nnewmtl unused\nmap_Kd lost.png")
    write("MY B.MTL", "newmtl Material #2\nKd 0 0 1")
    uses = "".join(f"usemtl {name}\n{FACE}" for name in ("Material #1", "Material #2", "", "Material #1"))
    parts = load(f"mtllib {names}\n{VERTICES}{uses}")
    assert [(part.surface.color, len(part.geometry.indices)) for part in parts] == [
        ((0.8, 0.8, 0.8), 1),
        ((1, 0, 0), 2),
        ((0, 0, 1), 1),
    ]


def test_a_material_matches_across_code_pages_and_case(load, write):
    write("a.mtl", "newmtl Кожа\nKd 1 0 0".encode("cp1251"))
    assert load(f"mtllib a.mtl\n{VERTICES}usemtl кожа\n{FACE}")[0].surface.color == (1, 0, 0)


def test_a_library_renamed_with_its_model_is_found(load, write):
    write("robot.mtl", "newmtl paint\nKd 1 0 0")
    with pytest.warns(AssetWarning, match=r"untitled\.mtl"):
        assert load(f"mtllib untitled.mtl\n{VERTICES}usemtl paint\n{FACE}")[0].surface.color == (1, 0, 0)


def test_too_many_libraries_are_refused(load):
    with pytest.raises(AssetError, match=r":1: .*limit of 1,000 material libraries"):
        load(f"mtllib {'a.mtl ' * 1001}\n{VERTICES}{FACE}")
