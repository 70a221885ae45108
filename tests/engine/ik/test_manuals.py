import re

import pytest

from tests.support import ROOT


@pytest.mark.parametrize("page", ["ik.md", "rotations.md"])
def test_the_examples_in_the_manual_run(page):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)
    assert examples
    exec("\n".join(examples), {})
