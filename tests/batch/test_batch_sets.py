"""Finding a set of instances, scoring it and plotting it."""

import sys
from xml.etree import ElementTree

import pytest

from satcore import SatcoreError
from satcore._batch.instances import expand_wildcards, find_instances
from satcore._batch.plots import draw_cactus
from satcore._batch.scores import par2, solved_count


def test_folders_give_their_formulas_in_order(tmp_path):
    formulas = ["a.cnf", "b.CNF.GZ", "c.dimacs.xz", "deep/er/d.cnf.zst", "e.cnf.bz2", "f.cnf.lzma"]
    others = ["index.tsv", "a.cnf.drat", "logs.tar.gz", "._a.cnf", ".git/g.cnf", "h.cnf/note"]
    for name in reversed(formulas + others):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    assert find_instances([tmp_path]) == [tmp_path / name for name in formulas]


def test_named_files_count_once_whatever_their_suffix(tmp_path, monkeypatch):
    (tmp_path / "a.cnf").touch()
    (tmp_path / "z.txt").touch()
    monkeypatch.chdir(tmp_path)
    assert find_instances(["z.txt", ".", "a.cnf"]) == [tmp_path / "z.txt", tmp_path / "a.cnf"]


def test_wildcards_that_the_shell_has_left_are_expanded(tmp_path, monkeypatch):
    for name in ("b[1].cnf", "a.cnf", "b1.cnf", "._a.cnf", "a.txt"):
        (tmp_path / name).touch()
    monkeypatch.chdir(tmp_path)
    assert list(expand_wildcards(["*.cnf"])) == ["a.cnf", "b1.cnf", "b[1].cnf"]
    assert list(expand_wildcards(["b[?].cnf", "a.txt", "*.opb"])) == ["b[1].cnf", "a.txt", "*.opb"]


def test_a_place_without_instances_is_an_error(tmp_path):
    with pytest.raises(SatcoreError, match="absent: no such file"):
        find_instances([tmp_path / "absent"])
    with pytest.raises(SatcoreError, match=r"holds no \.cnf"):
        find_instances([tmp_path])


def test_an_unsolved_run_costs_twice_the_limit():
    times = [0.0, 5.0, None]
    assert solved_count(times) == 2
    assert par2(times, time_limit=20) == 15


def test_labels_stay_text(tmp_path):
    pytest.importorskip("matplotlib")
    times = {r"$\broken{$": [2.0, None, 1.0], "_hidden": [None] * 3, "<b>&amp;": [0.5] * 3}
    draw_cactus(times, 3, tmp_path / "plot.svg")
    assert set(times) <= set(ElementTree.parse(tmp_path / "plot.svg").getroot().itertext())


def test_a_plot_that_cannot_be_written_is_an_error(tmp_path):
    pytest.importorskip("matplotlib")
    with pytest.raises(SatcoreError, match="cannot write the plot"):
        draw_cactus({"a": [1.0]}, 3, tmp_path / "plot.unknown")


def test_a_missing_matplotlib_is_named(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(SatcoreError, match=r"satcore\[plot\]"):
        draw_cactus({"a": [1.0]}, 3, tmp_path / "plot.svg")
