"""Within reports, imports go one way: from render to compare and tables, and to model."""

import pytest

from tests.test_architecture import imports

LAYERS = ["model", "tables", "compare", "render"]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_only_those_below(layer):
    names = [name for name in imports(f"report/{layer}") if name.startswith("cspbench.report.")]
    assert {name.split(".")[2] for name in names} <= set(LAYERS[: LAYERS.index(layer) + 1])
    assert names
