import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

from cspbench.report.render import fonts
from cspbench.report.render.canvas import label, render

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def machine(monkeypatch):
    """The font files that the machine seems to have."""
    files = []
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    forget_fonts()
    yield files
    forget_fonts()


def forget_fonts():
    fonts.font_for.cache_clear()
    fonts._machines.cache_clear()


def font_with(character, path):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((0, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    glyphs = dict.fromkeys([".notdef", "sign"], pen.glyph())
    builder = FontBuilder(1000)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(character): "sign"})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "Wedge", "styleName": "Regular", "psName": "Wedge"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return str(path)


def titled(text, form):
    """Return the title as it is set, and the file."""
    titles = []
    content = render(lambda axes: titles.append(axes.set_title(label(text), weight="bold")), form)
    return titles[0].get_text(), content


def test_svg_keeps_names_as_text_whatever_fonts_there_are(machine):
    _, svg = titled("$\\frac{$ 東京 --><b>\uffff", "svg")
    assert "$\\frac{$ 東京 --&gt;&lt;b&gt;\\uffff</text>" in svg.decode()


def test_a_font_of_the_machine_draws_what_ours_lacks(machine, tmp_path, caplog):
    machine.append(font_with("東", tmp_path / "wedge.ttf"))
    title, pdf = titled("é東京", "pdf")
    assert title == "é東[U+4EAC]"
    assert b"Wedge" in pdf
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
