from html.parser import HTMLParser

import pytest

from bot.mail.reading.contents import unpack
from tests.mail.samples import LIMITS, written


def test_a_pasted_spreadsheet_keeps_its_columns():
    cells = "<td>\n<p>144</p>\n</td> <td></td> <td><p>12</p></td>"
    mail = written(f"<table><tr>{cells}</tr><tr>{cells}</tr></table>", content_type="text/html")
    assert unpack(mail, LIMITS).typed == "144\t\t12\n144\t\t12"


@pytest.mark.skipif(hasattr(HTMLParser, "RCDATA_CONTENT_ELEMENTS"), reason="mended in this Python")
def test_html_parser_reads_unclosed_tags_again_and_again():
    markup = "<a " * 300
    scanned = []

    class Counting(HTMLParser):
        def parse_starttag(self, start):
            end = super().parse_starttag(start)
            scanned.append((len(self.rawdata) if end < 0 else end) - start)
            return end

    parser = Counting()
    parser.feed(markup)
    parser.close()
    assert sum(scanned) > 100 * len(markup)
