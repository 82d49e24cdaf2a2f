"""An empty Word file with the report's page and styles. A firm can restyle a report by changing these in Word."""

import datetime
from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Inches, Mm, Pt, RGBColor

TYPEWRITER = "Consolas"
LOGO, PARTICULAR, PICTURE, ALERT, LISTING = "Logo", "Title Block", "Picture", "Warning", "Listing"
TABLE, CELL, DENSE_CELL, GAP = "Report Table", "Table Text", "Small Table Text", "After Table"

_CURRENT_WORD = "15"  # the mode of Word 2013 and every later version
_BLUE, _GREY, _RED, _INK = "1F4E79", "4D5660", "A4370F", "1B1F24"
_PARAGRAPHS = {  # the size of the letters and the space before and after, in points, and the colour
    "Normal": (10, 0, 5, _INK),
    "Title": (20, 0, 6, _BLUE),
    "Subtitle": (11, 0, 0, _GREY),
    "Heading 1": (13.5, 14, 4, _BLUE),
    "Heading 2": (11, 9, 3, _BLUE),
    "Caption": (9, 4, 5, _GREY),
    "List Bullet": (10, 0, 5, _INK),
    "Footer": (8, 0, 0, _GREY),
    LOGO: (10, 0, 0, _INK),
    PARTICULAR: (10, 0, 0, _INK),
    PICTURE: (10, 4, 0, _INK),
    ALERT: (10, 2, 3, _INK),
    LISTING: (8, 0, 6, _INK),
    CELL: (9, 1, 1, _INK),
    DENSE_CELL: (7.5, 0, 0, _INK),
    GAP: (4, 0, 0, _INK),
}


def blank_file(letter_paper: bool) -> Any:
    file = docx.Document()
    page = file.sections[0]
    page.page_width, page.page_height = (Inches(8.5), Inches(11)) if letter_paper else (Mm(210), Mm(297))
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(19)
    page.footer_distance = Mm(10)
    properties = file.core_properties  # else they would be those of python-docx's template
    properties.comments = properties.last_modified_by = ""
    properties.created = properties.modified = datetime.datetime.now(datetime.UTC)
    styles: Any = file.styles
    for name, (size, before, after, colour) in _PARAGRAPHS.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        for fonts in style.element.findall(f".//{qn('w:rFonts')}"):  # the theme's fonts would overrule ours
            fonts.getparent().remove(fonts)
        font, spacing = style.font, style.paragraph_format
        font.name = TYPEWRITER if name == LISTING else "Calibri"
        font.size, font.color.rgb = Pt(size), RGBColor.from_string(colour)
        font.bold, font.italic = name.startswith(("Title", "Heading")) and name != PARTICULAR, False
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
    styles[ALERT].element.pPr.insert(0, _borders("pBdr", _RED, left=18))
    styles[ALERT].paragraph_format.left_indent = Pt(8)
    hanging = styles[PARTICULAR].paragraph_format
    hanging.left_indent, hanging.first_line_indent = Inches(1.2), -Inches(1.2)
    styles[PICTURE].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles[PICTURE].paragraph_format.keep_with_next = True
    styles[LOGO].paragraph_format.alignment = styles["Footer"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    _add_table_style(styles)
    _leave_compatibility_mode(file)
    return file


def _leave_compatibility_mode(file: Any) -> None:
    """python-docx's template is one of Word 2010, which later versions open with fewer features."""
    (mode,) = file.settings.element.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']")
    mode.set(qn("w:val"), _CURRENT_WORD)


def _add_table_style(styles: Any) -> None:
    """Rules above, below and between the rows, and none between the columns."""
    style = styles.add_style(TABLE, WD_STYLE_TYPE.TABLE)
    style.base_style = styles["Normal Table"]
    look = parse_xml(f"<w:tblPr {nsdecls('w')}/>")
    look.append(_borders("tblBorders", "B8C0C8", top=8, bottom=8, insideH=2))
    style.element.append(look)


def _borders(kind: str, colour: str, **eighths_of_a_point: int) -> Any:
    sides = "".join(
        f'<w:{side} w:val="single" w:sz="{size}" w:space="{6 if kind == "pBdr" else 0}" w:color="{colour}"/>'
        for side, size in eighths_of_a_point.items()
    )
    return parse_xml(f"<w:{kind} {nsdecls('w')}>{sides}</w:{kind}>")
