import inspect
import re

import pytest

import kinema as km
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
# The examples in files.md name the reader's own models.
WITH_EXAMPLES = [page for page in PAGES if "```python" in page.read_text("utf-8") and page.name != "files.md"]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda p: p.name)
@pytest.mark.slow
def test_the_examples_run_and_draw(gl, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, worlds = {"__name__": __name__}, []
    for number, example in enumerate(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL)):
        # Numba caches only kernels that come from a file.
        (file := tmp_path / f"{page.stem}_{number}.py").write_text(example, "utf-8")
        exec(compile(example, file, "exec"), names)
        worlds += [km.build(names["setup"])] if "def setup" in example else []
    for name in names:
        if name.startswith("test_"):
            fixtures = {"world": km.World()}
            names[name](*[fixtures[wanted] for wanted in inspect.signature(names[name]).parameters])
    for world in worlds + [value for value in names.values() if isinstance(value, km.World)]:
        world.step(2)
        assert km.render(world, (64, 36)).shape == (36, 64, 4)


@pytest.mark.parametrize("page", PAGES, ids=lambda p: p.name)
def test_links_lead_somewhere_and_the_readme_lists_every_page(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        assert (page.parent / target).exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in (page.parent / target).read_text("utf-8").lower()
    assert page.name == "README.md" or f"({page.relative_to(ROOT).as_posix()})" in PAGES[0].read_text("utf-8")


def test_the_reference_has_every_public_name_and_no_other(world):
    rows = re.findall(r"^\| (`.*?) \|", (ROOT / "docs" / "api.md").read_text("utf-8"), re.MULTILINE)
    listed = re.findall(r"`((?:km|world)\.\w+)", " ".join(rows))
    public = [f"km.{name}" for name in km.__all__] + [f"world.{name}" for name in dir(world) if name[0] != "_"]
    assert sorted(listed) == sorted(public)
