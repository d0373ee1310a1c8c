"""A decomposition that is changed and solved again."""

from pathlib import Path

import pytest

import cutplane

# Capacity costs 3. What it does not cover of the demands 4 and 8 costs 2 each.
PLANT = """min
 3 capacity + 2 short_low + 2 short_high
st
 low: capacity + short_low >= 4
 high: capacity + short_high >= 8
end
"""


@pytest.fixture
def plant(tmp_path: Path) -> cutplane.Decomposition:
    (tmp_path / "plant.lp").write_text(PLANT)
    (tmp_path / "plant.first").write_text("capacity\n")
    return cutplane.Decomposition(tmp_path / "plant.lp", benders=tmp_path / "plant.first")


def test_changes_go_by_name_or_position(plant: cutplane.Decomposition) -> None:
    assert plant.resolve().fun == pytest.approx(20, rel=1e-6)
    plant.change(bounds={"capacity": (0, 3)})
    assert plant.resolve().fun == pytest.approx(21, rel=1e-6)
    plant.change(costs={1: 1}, row_bounds={"high": (9, None)})
    result = plant.resolve()
    assert result.fun == pytest.approx(22, rel=1e-6)
    assert result.duals == pytest.approx([1, 2], abs=1e-4)


def test_a_row_may_span_the_blocks(plant: cutplane.Decomposition) -> None:
    assert plant.add_row({"short_low": 1, "short_high": 1}, upper=2) == 2
    result = plant.resolve()
    assert result.x == pytest.approx([6, 0, 2], abs=1e-4)
    assert result.duals[2] == pytest.approx(-1, abs=1e-4)
    assert result.row_names == ["low", "high", "R3"]


def test_what_is_refused_changes_nothing(plant: cutplane.Decomposition, tmp_path: Path) -> None:
    with pytest.raises(KeyError, match="no column 'nothing'"):
        plant.change(costs={"capacity": 100, "nothing": 1})
    assert plant.resolve().fun == pytest.approx(20, rel=1e-6)
    with pytest.raises(ValueError, match="nothing to decompose"):
        cutplane.Decomposition(tmp_path / "plant.lp")
