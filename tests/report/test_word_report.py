"""The report for Word, read back with python-docx, and the title block of both forms. The data are synthetic."""

import io
import zipfile

import docx
import numpy as np
import pytest
from command_line import assert_refused
from PIL import Image
from report_reader import Page, run, write_test

import wellcalc
from wellcalc.output.report.logo import read_logo

MARKUP = '<w:br/>&amp; <script>x</script> { INCLUDETEXT "x" }'
PROJECT = {"name": "Works", "number": "A-17", "client": MARKUP, "analyst": "The analyst", "date": "2024-05-17"}
PROJECT |= {"notes": "The first\nparagraph.\n\nThe second.", "logo": "logo.jpg"}


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    path = write_test(tmp_path_factory.mktemp("word"))
    path.write_text(path.read_text() + "# a tab\tin a comment\n")
    Image.new("CMYK", (2000, 500), (255, 0, 0, 0)).save(path.with_name("logo.jpg"))
    settings = {f"project.{key}": value for key, value in PROJECT.items()}
    result = wellcalc.report(path, target := path.with_name("report.docx"), set=settings)
    assert result.written_to == target
    return docx.Document(target), Page(wellcalc.report(path, set=settings).text), target


def styled(document, name):
    return [each for each in document.paragraphs if each.style.name == name]


def whole_text(paragraph):
    """With that of its fields."""
    return "".join(paragraph._p.xpath(".//w:t/text()"))


def test_it_has_the_same_tables_as_the_page(both):
    document, page, _ = both
    assert [[cell.text for cell in row.cells] for table in document.tables for row in table.rows] == page.rows


def test_it_has_words_own_headings_and_numbered_captions_and_the_pages_pictures(both):
    document, page, _ = both
    headings, captions = [each.text for each in styled(document, "Heading 1")], styled(document, "Caption")
    assert headings[:3] == ["1 Summary", "2 The analyst's remarks", "3 The match"]
    assert all(text in page.text for text in headings + list(map(whole_text, captions)))
    assert all("SEQ" in each._p.xml for each in captions)
    assert len(captions) == len(document.tables) + len(page.pictures())
    assert len(document.inline_shapes) == len(page.pictures()) + 1  # and the logo


def test_both_have_the_title_block_the_remarks_and_a_place_to_sign(both):
    document, page, _ = both
    texts = [each.text for each in document.paragraphs]
    assert {"Project number\tA-17", "Date\t2024-05-17", "The first paragraph.", "The second."} <= set(texts)
    assert all(each in page.text for each in ("A-17", "2024-05-17", "The first paragraph.", "Analysed by The analyst"))
    assert ("alt", "Logo") in page.attributes and document.core_properties.author == "The analyst"


def test_a_users_text_stays_text_and_the_file_links_to_nothing(both):
    document, page, target = both
    assert f"Client\t{MARKUP}" in [each.text for each in document.paragraphs]
    assert MARKUP in page.text and "script" not in page.tags
    fields = document.element.xpath("//w:fldSimple/@w:instr")
    assert {each.split()[0] for each in fields} == {"SEQ", "REF"}
    with zipfile.ZipFile(target) as parts:
        assert not any(b'TargetMode="External"' in parts.read(name) for name in parts.namelist())


def test_a_letter_that_xml_cannot_hold_does_not_stop_the_report(tmp_path):
    site = {"aquifer": {"transmissivity": 100, "storativity": 1e-4}, "well": {"radius": 0.1, "casing_radius": 0.1}}
    site |= {"test": {"displacement": 1}, "times": {"values": [1e-3]}, "project": {"client": "a\uffffb"}}
    wellcalc.report(site, tmp_path / "report.docx")
    assert "Client\ta\ufffdb" in [each.text for each in docx.Document(tmp_path / "report.docx").paragraphs]


def picture(kind, size=(20, 10)):
    Image.new("1" if size[0] > 1000 else "RGB", size).save(buffer := io.BytesIO(), kind)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("content", "code", "quoted"),
    [
        (None, "unreadable-file", "no such file"),
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', "unreadable-file", "PNG or JPEG"),
        (picture("GIF"), "unreadable-file", "PNG or JPEG"),
        (picture("PNG")[:50], "unreadable-file", "damaged"),
        (picture("PNG").ljust(5_000_001, b"\0"), "too-large", "5 MB"),
        (picture("PNG", (8000, 6000)), "too-large", "40 million"),
    ],
    ids=["missing", "svg", "gif", "cut short", "too many bytes", "too many pixels"],
)
def test_a_bad_logo_is_refused_by_its_key(tmp_path, content, code, quoted):
    if content:
        (tmp_path / "logo.png").write_bytes(content)
    result = run(write_test(tmp_path), "--set", "project.logo=logo.png", "-o", tmp_path / "report.docx")
    assert_refused(result, "logo.png", quoted, code=code, key="project.logo")
    assert not (tmp_path / "report.docx").exists()


def test_a_logo_of_16_bit_greys_keeps_them(tmp_path):
    greys = np.repeat([[0, 0x4040, 0x8080, 0xFFFF]], 4, axis=0).astype(np.uint16)
    Image.fromarray(greys).save(tmp_path / "logo.png", transparency=0x8080)
    logo = read_logo(wellcalc.load({"project": {"logo": tmp_path / "logo.png"}}).study)
    pixels = np.asarray(Image.open(io.BytesIO(logo.content)))[0]
    assert pixels[:, 0].tolist() == [0, 64, 128, 255] and pixels[:, 3].tolist() == [255, 255, 0, 255]


def test_it_is_marked_as_a_file_of_word_2013_or_later_and_so_opens_in_no_compatibility_mode(both):
    modes = both[0].settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']/@w:val")
    assert modes == ["15"]
