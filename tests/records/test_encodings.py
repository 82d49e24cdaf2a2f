"""Scenarios, data files and the shell's completion read the same text from the same bytes."""

import io

import pytest
from command_line import run
from record_samples import listed, save

import wellcalc
from wellcalc.scenario.text import as_text

ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
WESTERN = ["9 °C", "Müller", "µS/cm", "m³/h", "cost 5 €", "“North” – 6", "½", "Ærø"]
OTHERS = ["Łódź studnia", "Скважина №3", "井戸 3", "بئر ٣", "💧"]


@pytest.mark.parametrize("name", WESTERN + OTHERS)
def test_a_short_text_with_one_unusual_word_reads_back(name):
    for encoding in ENCODINGS if name in WESTERN else ENCODINGS[:-1]:
        for text in (f'title = "{name}"\n', f'title = "{name}"\n\n', f"t;s;{name}\n1;2\n", f"1,0.5,{name}\n" * 30):
            assert as_text(io.BytesIO(text.encode(encoding))).read() == text, encoding


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("before", range(2**18 - 3, 2**18 + 1))
def test_the_first_accent_may_come_late_and_lie_where_the_file_is_cut_into_parts(encoding, before):
    text = "1" * before + "–\n" + "2" * 100
    assert as_text(io.BytesIO(text.encode(encoding))).read() == text


def test_a_month_with_an_accent_far_down_a_windows_file(tmp_path):
    text = "Date;Niveau (m);Remarque\n" + f"31 juil. 2021 23:00;4.5;{'x' * 200}\n" * 3000 + "1 août 2021 00:00;4.25;\n"
    result = listed(tmp_path, text.encode("cp1252"))
    assert (result.times[-1], result.values[-1]) == (3600, 4.25)


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_scenario_and_its_completion_agree(tmp_path, encoding, monkeypatch):
    path = save(tmp_path, '[[observation]]\nname = "Süd"\ndistance = 30\n'.encode(encoding), "site.toml")
    assert wellcalc.load(path).study.site.observations[0].name == "Süd"
    monkeypatch.setenv("_MAIN_COMPLETE", "bash_complete")
    monkeypatch.setenv("_WELLCALC_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"wellcalc drawdown {path.as_posix()} --set observation.S")
    monkeypatch.setenv("COMP_CWORD", "4")
    assert "observation.Süd.distance" in run().stdout
