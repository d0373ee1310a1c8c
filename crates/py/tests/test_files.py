"""`solve`, on each kind of file."""

import gzip
from pathlib import Path
from typing import Any

import pytest

import cutplane

LINKED = """NAME linked
ROWS
 N COST
 G LINK
 L ONE
 L TWO
COLUMNS
 X COST 1 LINK 1
 X ONE 1
 <b>Y COST 2 LINK 1
 <b>Y TWO 1
RHS
 RHS LINK 3 ONE 2
 RHS TWO 2
ENDATA
"""

FILES = {
    "linked.mps": LINKED,
    "linked.dec": "NBLOCKS\n2\nBLOCK 1\nONE\nBLOCK 2\nTWO\nMASTERCONSS\nLINK\n",
    "marked.mps": LINKED.replace("ENDATA", "BOUNDS\n UI BND X 5\nENDATA"),
    "diet.lp": "Minimize\n cost: 2 oats\nSubject To\n iron: oats >= 4\nEnd\n",
    "spp-cycle": "3 3\n1 2 1 2\n1 2 2 3\n1 2 1 3\n",
    "sum.gp": "minimize x + y\nsubject to\n x*y >= 9\n",
    "pair.dat-s": "1\n1\n2\n1\n0 1 1 2 3\n1 1 1 1 1\n1 1 2 2 1\n",
    "news.cor": "NAME news\nROWS\n N COST\n L MOST\n G NEED\nCOLUMNS\n BUY COST 1 MOST 1\n BUY NEED 1\n"
    " RUSH COST 3 NEED 1\nRHS\n RHS MOST 10 NEED 1\nENDATA\n",
    "news.tim": "TIME news\nPERIODS\n BUY MOST FIRST\n RUSH NEED SECOND\nENDATA\n",
    "news.sto": "STOCH news\nINDEP DISCRETE\n RHS NEED 2 0.75\n RHS NEED 6 0.25\nENDATA\n",
    "road_net.tntp": "<NUMBER OF ZONES> 2\n<NUMBER OF NODES> 2\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> 1\n"
    "<END OF METADATA>\n1 2 10 1 1 1 1 0 2 1 ;\n",
    "road_trips.tntp": "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 4\n<END OF METADATA>\nOrigin 1\n2 : 4;\n",
    "box.tsp": "NAME: box\nTYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n"
    "1 0 0\n2 3 0\n3 3 4\n4 0 4\nEOF\n",
    "rolls": "3\n10\n5\n5\n5\n",
    "jobs": "2 2\n1 5\n2 4\n1 1\n1 1\n1 1\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    Path("linked.mps.gz").write_bytes(gzip.compress(LINKED.encode()))


@pytest.mark.parametrize(
    ("name", "arguments", "optimum", "field"),
    [
        ("linked.mps", {}, 4, "duals"),
        ("linked.mps.gz", {"vertex": True}, 4, "row_names"),
        ("linked.mps", {"blocks": "linked.dec"}, 4, "reduced_costs"),
        ("diet.lp", {}, 8, "names"),
        ("spp-cycle", {}, 1.5, "x"),
        ("sum.gp", {"cuts": "query"}, 6, "sensitivities"),
        ("pair.dat-s", {}, 3, "dual"),
        ("news.cor", {}, 5, "names"),
        ("road_net.tntp", {}, 4.8, "x"),
        ("road_net.tntp", {"link_cost": "linear", "toll_factor": 1}, 12, "routes"),
        ("box.tsp", {}, 14, "edges"),
        ("rolls", {"format": "cutting-stock", "vertex": True}, 1.5, "plan"),
        ("jobs", {"format": "gap"}, 5, "patterns"),
    ],
)
def test_each_format_is_solved(name: str, arguments: dict[str, Any], optimum: float, field: str) -> None:
    result = cutplane.solve(Path(name), **arguments)
    assert result.status == "optimal" and result.fun == pytest.approx(optimum, rel=1e-5) and len(result[field])


def test_names_follow_the_values_and_stay_text() -> None:
    result = cutplane.solve("linked.mps")
    assert dict(zip(result.names, result.x, strict=True)) == pytest.approx({"X": 2, "<b>Y": 1})
    assert "&lt;b&gt;Y" in result._repr_html_() and "<b>" not in result._repr_html_()


def test_a_sample_of_one_scenario_is_bought_exactly() -> None:
    with pytest.warns(cutplane.CutplaneWarning, match="those of a sample"):
        results = [cutplane.solve("news.cor", samples=1, seed=seed) for seed in range(20)]
    assert {round(result.fun) for result in results} == {2, 6}
    assert results[7].sample == {"size": 1, "seed": 7} and "(size 1, seed 7)" in results[7].warnings[0]


@pytest.mark.parametrize(
    ("name", "arguments", "victim"),
    [
        ("linked.mps", {}, "linked.mps"),
        ("linked.mps", {"blocks": "linked.dec"}, "linked.dec"),
        ("news.cor", {}, "news.sto"),
        ("news.cor", {}, "news.tim"),
        ("road_net.tntp", {}, "road_trips.tntp"),
    ],
)
def test_a_checkpoint_may_be_no_input(name: str, arguments: dict[str, Any], victim: str) -> None:
    with pytest.raises(ValueError, match="would overwrite"):
        cutplane.solve(name, checkpoint=victim, **arguments)
    assert Path(victim).read_text() == FILES[victim]


def test_companions_may_have_any_names() -> None:
    expected = [cutplane.solve(name).fun for name in ("news.cor", "road_net.tntp")]
    time, stoch, trips = (Path(name).rename(name[-3:]) for name in ("news.tim", "news.sto", "road_trips.tntp"))
    assert cutplane.solve("news.cor", time=time, stoch=stoch).fun == pytest.approx(expected[0])
    assert cutplane.solve("road_net.tntp", trips=trips).fun == pytest.approx(expected[1])
    with pytest.raises(cutplane.ReadError, match="belongs to the format tntp"):
        cutplane.solve("news.cor", trips=trips)


@pytest.mark.parametrize(("blocks", "meaning"), [(None, "are relaxed"), ("linked.dec", "inside the blocks only")])
def test_warnings_are_passed_on(blocks: str | None, meaning: str) -> None:
    with pytest.warns(cutplane.CutplaneWarning, match=meaning):
        result = cutplane.solve("marked.mps", blocks=blocks, relax=True)
    assert len(result.warnings) == 1 and meaning in result.warnings[0]


def test_errors_have_their_own_classes() -> None:
    Path("bad.mps").write_text(LINKED.replace("X ONE", "X SIX"))
    with pytest.raises(cutplane.ReadError, match=r"bad\.mps, line 9.*SIX"):
        cutplane.solve("bad.mps")
    with pytest.raises(FileNotFoundError, match="absent"):
        cutplane.solve("absent.mps")
    with pytest.raises(cutplane.ReadError, match="format="):
        cutplane.solve("rolls")
    with pytest.raises(ValueError, match="samples is for stochastic programs"):
        cutplane.solve("linked.mps", samples=5)


def test_a_limit_is_named_when_it_is_passed_and_can_be_raised() -> None:
    with pytest.raises(cutplane.ReadError, match=r'raise it with limits=\{"count": N\}'):
        cutplane.solve("spp-cycle", limits={"count": 2})
    assert cutplane.solve("spp-cycle", limits={"count": 3.0}).fun == pytest.approx(1.5)
    with pytest.raises(ValueError, match="choose from size, line"):
        cutplane.solve("spp-cycle", limits={"rows": 3})
    with pytest.raises(ValueError, match="at most 500"):
        cutplane.solve("sum.gp", limits={"nesting": 501})


@pytest.mark.parametrize("blocks", [None, "linked.dec"])
def test_the_marks_of_a_file_count(blocks: str | None) -> None:
    result = cutplane.solve("marked.mps", blocks=blocks)
    assert result.success and not result.relaxed and result.nodes == result.nit and result.duals is None
    assert result.x[result.names.index("X")].is_integer()
