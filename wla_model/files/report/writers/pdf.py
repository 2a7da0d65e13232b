"""The report as PDF."""

import functools
import html
import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from reportlab import platypus
from reportlab.lib import pagesizes
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from wla_model.files.imported import Step
from wla_model.files.report.document import Block, Bullets, Document, Figure, Paragraph, Table
from wla_model.files.report.drawing import BLUE, INK, MUTED, RULE, STRIPE, TONES, WIDTH, rendered
from wla_model.files.report.lettering import CODE, CODES_NOTE, font_file, legible
from wla_model.version import __version__

_PLAIN, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_TEXT_WIDTH, _MARGIN = WIDTH * 72, 58
_CELL_POINTS, _PAD = 7.5, 4
_WIDEST_WORD = 150  # a longer one is broken
_NARROWEST, _MOST_SPARE = 300, 45  # of a table, and what it adds to a column
_SMALLEST = 0.82  # the share of its size to which a table shrinks, before it goes in parts
_DPI = 300
_KEPT_WHOLE = 14  # rows of a table that no page break divides


def _style(size: float, font: str = _PLAIN, colour: str = INK, **more: Any) -> ParagraphStyle:
    fonts = {"fontName": font, "bulletFontName": font, "fontSize": size, "bulletFontSize": size}
    settings: dict[str, Any] = fonts | {"textColor": colour, "leading": 1.4 * size} | more
    return ParagraphStyle("", **settings)


@functools.cache
def _styles() -> dict[str, ParagraphStyle]:
    for name in (_PLAIN, _BOLD):
        pdfmetrics.registerFont(TTFont(name, str(font_file(bold=name == _BOLD))))

    return {
        "title": _style(19, _BOLD, leading=24, spaceAfter=4),
        "byline": _style(9, colour=MUTED, spaceAfter=4),
        "section": _style(13, _BOLD, BLUE, spaceBefore=16, spaceAfter=6),
        "small heading": _style(9, _BOLD, spaceBefore=8, spaceAfter=3),
        "text": _style(9, spaceAfter=6),
        "bullet": _style(9, spaceAfter=2.5, leftIndent=12),
        "caption": _style(8, _BOLD, spaceBefore=8, spaceAfter=4),
        "note": _style(7.5, colour=MUTED, spaceBefore=3),
    }


def _measured(text: str, bold: bool, size: float = _CELL_POINTS) -> float:
    return float(pdfmetrics.stringWidth(text, _BOLD if bold else _PLAIN, size))


class _Pages(platypus.BaseDocTemplate):
    """A page number that is not known yet is a form, which is filled in later, so one pass is enough."""

    def __init__(self, data: io.BytesIO, document: Document) -> None:
        size = pagesizes.LETTER if document.paper == "letter" else pagesizes.A4
        about: dict[str, Any] = {
            "title": document.title,
            "author": document.author,
            "subject": document.imprint,
        }
        super().__init__(
            data,
            pagesize=size,
            creator=f"River WLA {__version__}",
            lang="en",
            initialFontName=_PLAIN,
            **about,
        )
        self.document, self.left = document, (size[0] - _TEXT_WIDTH) / 2
        frame = platypus.Frame(self.left, _MARGIN, _TEXT_WIDTH, size[1] - 2 * _MARGIN, 0, 0, 0, 0)
        self.addPageTemplates([platypus.PageTemplate(frames=[frame], onPage=self._margins)])

    def _margins(self, canvas: Any, _: object) -> None:
        canvas.saveState()
        canvas.setFont(_PLAIN, 7)
        canvas.setFillColor(MUTED)
        if self.page > 1:
            title = legible(self.document.title).replace("\n", " ")
            while _measured(title, False, 7) > _TEXT_WIDTH:
                title = f"{title[:-2]}…"
            canvas.drawString(self.left, self.pagesize[1] - 38, title)
        canvas.drawString(self.left, 34, self.document.imprint)
        canvas.translate(self.left + _TEXT_WIDTH, 34)
        canvas.doForm(f"foot{self.page}")
        canvas.restoreState()

    def _fill(self, form: str, text: str, size: float, colour: str) -> None:
        self.canv.beginForm(form, -200, -5, 5, 20)
        self.canv.setFont(_PLAIN, size)
        self.canv.setFillColor(colour)
        self.canv.drawRightString(0, 0, text)
        self.canv.endForm()

    def afterFlowable(self, flowable: Any) -> None:  # noqa: N802
        if mark := getattr(flowable, "mark", None):
            self.canv.bookmarkPage(mark)
            self.canv.addOutlineEntry(flowable.getPlainText(), mark)
            self._fill(mark, str(self.page), 9, INK)
        if getattr(flowable, "is_last", False):
            for page in range(1, self.page + 1):
                self._fill(f"foot{page}", f"Page {page} of {self.page}", 7, MUTED)


class _Whole(platypus.KeepTogether):
    """Parts that stay on one page, if any page can hold them."""

    def __init__(self, parts: list[Any]) -> None:
        super().__init__(parts)
        self.parts = parts


class _Entry(platypus.Flowable):
    """A line of the contents."""

    def __init__(self, title: str, target: str) -> None:
        super().__init__()
        self.title, self.target, self.width, self.height = title, target, _TEXT_WIDTH, 13.5

    def draw(self) -> None:
        canvas, (number, _, title) = self.canv, self.title.partition("  ")
        canvas.setFont(_PLAIN, 9)
        canvas.setFillColor(INK)
        canvas.drawString(0, 3, number)
        canvas.drawString(20, 3, title)
        canvas.setStrokeColor(RULE)
        canvas.setDash(1, 2)
        canvas.line(26 + _measured(title, False, 9), 3, self.width - 18, 3)
        canvas.linkRect("", self.target, (0, 0, self.width, self.height), relative=1)
        canvas.translate(self.width, 3)
        canvas.doForm(self.target)


def _pads(table: Table) -> list[float]:
    """The space left of each column: more where text follows numbers, which would else run together."""
    return [_PAD + 8 * (before and not own) for before, own in pairwise([False, *table.numeric()])]


def _column_widths(table: Table, texts: Sequence[Sequence[str]]) -> list[tuple[float, float]]:
    """For each column, the least width at which it reads well, and the width at which no cell wraps."""
    widths = []
    for number, (head, pad) in enumerate(zip(table.heads, _pads(table), strict=True)):
        cells = [(row[number], at in table.bold) for at, row in enumerate(texts)]
        words = [(word, True) for word in legible(head.label).split()] + [(legible(head.unit), False)]
        whole = max(_measured(*item) for item in (*words, *cells))
        words += [(word, bold) for text, bold in cells for word in text.split()]
        least = max(min(max(_measured(*item) for item in words), _WIDEST_WORD), min(whole, 85))
        whole = max(whole, min(_measured(legible(head.label), True), 60))
        widths.append((least + pad + _PAD + 1, whole + pad + _PAD + 1))
    return widths


def _parts(table: Table, widths: Sequence[tuple[float, float]]) -> Iterator[tuple[dict[int, float], float]]:
    """A table that is too wide goes in parts, each with the naming columns. Gives their widths, and their scale."""
    names = list(range(table.names))
    parts = [names.copy()]
    for column in range(table.names, len(widths)):
        if (
            parts[-1] != names
            and _SMALLEST * sum(widths[one][0] for one in (*parts[-1], column)) > _TEXT_WIDTH
        ):
            parts.append(names.copy())
        parts[-1].append(column)
    for part in parts:
        least, whole = (sum(widths[column][end] for column in part) for end in (0, 1))
        share = min(max(_TEXT_WIDTH - least, 0) / max(whole - least, 1e-9), 1)
        wanted = min(max(whole + _MOST_SPARE * len(part), _NARROWEST), _TEXT_WIDTH)
        spare = max(wanted - whole, 0) / len(part)
        fitted = {one: widths[one][0] + share * (widths[one][1] - widths[one][0]) + spare for one in part}
        yield fitted, min(_TEXT_WIDTH / least, 1)


class _Setter:
    """Turns blocks into flowables, and notes whether any sign had to go by its number."""

    def __init__(self) -> None:
        self.styles, self.has_codes = _styles(), False

    def text(self, text: str, style: str | ParagraphStyle, after: str = "", **more: Any) -> Any:
        text = legible(text)
        self.has_codes |= bool(CODE.search(text))
        markup = html.escape(text).replace("\n", "<br/>")
        if after:
            markup += f"<br/><font name='{_PLAIN}'>{html.escape(legible(after))}</font>"
        return platypus.Paragraph(markup, self.styles[style] if isinstance(style, str) else style, **more)

    def block(self, block: Block) -> list[Any]:
        match block:
            case Paragraph(text, "plain"):
                return [self.text(text, "text")]
            case Paragraph(text, tone):
                edge, ground = TONES[tone]
                whole = (0, 0), (-1, -1)
                style: list[Any] = [("BACKGROUND", *whole, ground), ("LINEBEFORE", *whole, 3, edge)]
                style += [(f"{side}PADDING", *whole, 6) for side in ("TOP", "BOTTOM")]
                cells = [[self.text(text, "text")]]
                return [platypus.Table(cells, [_TEXT_WIDTH], style=style, spaceAfter=6, splitInRow=1)]
            case Bullets(title, items):
                bullets = [self.text(item, "bullet", bulletText="•") for item in items]
                head = platypus.CondPageBreak(50), self.text(title, "small heading")
                return [*head, *bullets, platypus.Spacer(0, 4)]
            case Figure(caption, _, height):
                image = platypus.Image(io.BytesIO(rendered(block, "png", _DPI)), _TEXT_WIDTH, 72 * height)
                return [_Whole([self.text(caption, "caption"), image, platypus.Spacer(0, 6)])]
        assert isinstance(block, Table)
        return list(self._table(block))

    def _table(self, table: Table) -> Iterator[Any]:
        texts = [[legible(text) for text in row] for row in table.texts()]
        parts = list(_parts(table, _column_widths(table, texts)))
        for number, (widths, scale) in enumerate(parts, 1):
            caption = table.caption + f" (part {number} of {len(parts)})" * (len(parts) > 1)
            part = replace(table, caption=caption, note=table.note * (number == len(parts)))
            grid = self._grid(part, texts, widths, scale)
            yield _Whole([grid]) if len(texts) <= _KEPT_WHOLE else grid

    def _grid(
        self, table: Table, texts: Sequence[Sequence[str]], widths: dict[int, float], scale: float
    ) -> Any:
        """The caption is a row, so that it is repeated with the heads; so is the note, so that it stays with them."""
        numeric, pads = table.numeric(), _pads(table)

        def look(column: int, bold: bool) -> ParagraphStyle:
            font = _BOLD if bold else _PLAIN
            return _style(_CELL_POINTS * scale, font, leading=9.5 * scale, alignment=2 * numeric[column])

        def cell(text: str, column: int, bold: bool) -> Any:
            fits = _measured(text, bold) <= widths[column] - pads[column] - _PAD and not CODE.search(text)
            return text if fits else self.text(text, look(column, bold))

        heads = [self.text(table.heads[one].label, look(one, True), table.heads[one].unit) for one in widths]
        rows = [[self.text(table.caption, "caption")], heads]
        rows += [[cell(row[one], one, at in table.bold) for one in widths] for at, row in enumerate(texts)]
        rows.append([self.text(table.note, "note")])
        whole, head, last = ((0, 0), (-1, -1)), ((0, 1), (-1, 1)), len(rows) - 1
        style: list[tuple[Any, ...]] = [
            ("FONT", *whole, _PLAIN, _CELL_POINTS * scale, 9.5 * scale),
            ("TEXTCOLOR", *whole, INK),
            ("VALIGN", *whole, "TOP"),
            ("VALIGN", *head, "BOTTOM"),
            ("LINEABOVE", *head, 0.7, INK),
            ("LINEBELOW", *head, 0.4, INK),
            ("LINEABOVE", (0, last), (-1, last), 0.7, INK),
            ("RIGHTPADDING", *whole, _PAD * scale),
            *((f"{side}PADDING", *whole, 1.5) for side in ("TOP", "BOTTOM")),
            ("BOTTOMPADDING", (0, 0), (0, 0), 4),
            *(("BACKGROUND", (0, at), (-1, at), STRIPE) for at in range(3, last, 2)),
            *(("LEFTPADDING", (at, 0), (at, -1), pads[one] * scale) for at, one in enumerate(widths)),
            *(("ALIGN", (at, 0), (at, -1), "RIGHT") for at, one in enumerate(widths) if numeric[one]),
            *(("FONTNAME", (0, at + 2), (-1, at + 2), _BOLD) for at in table.bold),
            *(("SPAN", (0, at), (-1, at)) for at in (0, last)),
            *(("LEFTPADDING", (0, at), (0, at), 0) for at in (0, last)),
            *(("NOSPLIT", (0, first), (-1, min(first + 4, last))) for first in (0, max(last - 4, 0))),
        ]
        scaled = [width * scale for width in widths.values()]
        return platypus.Table(
            rows, scaled, style=style, repeatRows=2, hAlign="LEFT", spaceBefore=8, spaceAfter=7
        )


def _headed(heading: Any, body: list[Any]) -> list[Any]:
    """A heading stays on one page with its first figure or short table, and with a paragraph before that."""
    for number, flowable in enumerate(body[:2]):
        if isinstance(flowable, _Whole):
            return [_Whole([heading, *body[:number], *flowable.parts]), *body[number + 1 :]]
    return [platypus.CondPageBreak(150), heading, *body]


def write(document: Document) -> Iterator[Step[bytes]]:
    """The summary comes first, and the contents after it."""
    setter, sections = _Setter(), list(document.in_print())
    story = [setter.text(document.title, "title"), setter.text(document.byline, "byline")]
    story.append(platypus.HRFlowable("100%", 1.2, color=BLUE))
    for number, section in enumerate(sections):
        heading, body = setter.text(section.title.replace("  ", "\N{EN SPACE}"), "section"), []
        heading.mark = f"section{number}"
        for block in section.blocks:
            yield Step(0.9 * number / len(sections), "Drawing the figures")
            body += setter.block(block)
        story += _headed(heading, body)
        if not number:
            entries = [_Entry(one.title, f"section{at}") for at, one in enumerate(sections)]
            story += [
                platypus.KeepTogether([setter.text("Contents", "section"), *entries]),
                platypus.CondPageBreak(400),
            ]
    if setter.has_codes:
        story.insert(3, setter.text(CODES_NOTE, "note"))
    story.append(setter.text("End of the report.", "note"))
    story[-1].is_last = True
    yield Step(0.9, "Setting the pages")
    data = io.BytesIO()
    _Pages(data, document).build(story)
    yield Step(1.0, result=data.getvalue())
