"""What a logging program writes in a log's remarks by itself.

A line is the program's when it points to software and says next to nothing else:
"Premier concours avec Win-Test, très pratique" is the operator's.
"""

import re

from bot.formats.edi.framing import parse_key
from bot.formats.text import fold

_LOGGER = re.compile(
    r"\b(?:N1MM|WIN-?TEST|TUCNAK|MINOS|ATALANTA|VUSC|QARTEST|LOGEDI|VHFCTEST|SDV|SWISSLOG|TR4W"
    r"|HAM ?OFFICE|WIN ?CONTEST|WINREF\w*|ADIF2\w+|\w+2EDI|LOG4OM|LOGGER32"
    r"|(?:DX|UCX|TAC|CQR|CLOUD|WAVE|WRITE|VHF|CONTEST|SAIGA|LX|TL|X)-?LOG(?:GER)?)\b"
)
_MADE_BY = re.compile(
    r"\W*(?:(?:THIS|CE|EDI|LOG|FILE|FICHIER|WAS|A|ETE|AUTOMATI\w+)\W+)*"
    r"(?:GENERATED|CREATED|EXPORTED|CONVERTED|GENERE|CREE|EXPORTE|CONVERTI|ERSTELLT)"
    r"\W+(?:AUTOMATI\w+ )?(?:BY|WITH|USING|FROM|PAR|AVEC|DEPUIS|MIT|VON)\b(?! HAND)"
)
_VERSION = re.compile(r"\b(?:V|VER|VERSION|BUILD)[ .:]*\d|\d\.\d+\.\d")
_SOFTWARE = re.compile(r"LOG(?:GER|ICIEL)?\b|\b(?:EDI|SOFTWARE|PROGRAM|PROGRAMME)\b")
_PLAIN_WORD = re.compile(r"(?<![\w./@-])[A-Z]{2,}(?![\w/@]|\.\w|://)")
_SOFTWARE_WORDS = frozenset(
    re.findall(
        r"\w+",
        """GENERATED CREATED EXPORTED CONVERTED LOGGED MADE WRITTEN PRODUCED POWERED BY WITH USING
        FROM THIS WAS THE FOR ON AT GENERE CREE EXPORTE CONVERTI SAISI EDITE REALISE PAR AVEC DEPUIS
        CE ETE LE DE ERSTELLT MIT VON LOG LOGGER LOGGING LOGICIEL SOFTWARE PROGRAM PROGRAMME FILE
        FICHIER EDI ADIF ONLINE GENERATOR EDITOR EXPORT CONTEST VHF VER VERSION BUILD COPYRIGHT""",
    )
)
# As `nalOpName1=Ivan` or `Soapbox=`, but not `WX=pluie`.
_SETTING = re.compile(r"\w+=$|[a-z]+[A-Z]\w*=")
_QSO_LINE = re.compile(r"\d{6,8};\d{3,4};.*;.*;")
_PLACEHOLDER = re.compile(
    r"\W*(?:NONE|NIL|NULL|N/A|RAS|R\.A\.S|NEANT|AUCUNE?|SOAPBOX"
    r"|(?:(?:NO|PAS DE|SANS|AUCUNE?|ENTER|TYPE|ADD|YOUR|VOS|ANY) )*"
    r"(?:REMARKS?|COMMENTS?|REMARQUES?|COMMENTAIRES?)(?: HERE| ICI)?)\W*"
)
_SENTENCE_END = re.compile(r"(?<=[\w)][.!]) (?=[A-ZÀ-Ý])")


def without_boilerplate(line: str) -> str:
    is_key = "=" in line and (_SETTING.match(line) or parse_key(line, in_header=False))
    if is_key or _QSO_LINE.match(line) or _PLACEHOLDER.fullmatch(fold(line)):
        return ""
    sentences = _SENTENCE_END.split(line)
    return " ".join(sentence for sentence in sentences if not _is_from_a_program(fold(sentence)))


def _is_from_a_program(text: str) -> bool:
    if _MADE_BY.match(text):
        allowed = 4  # an unknown program's name, and its author's
    elif _VERSION.search(text) and _SOFTWARE.search(text):
        allowed = 2 if re.search(r"\d\.\d", text) else 1  # "mon log version 2 corrigé"
    elif _LOGGER.search(text):
        allowed = 0
    else:
        return False
    words = _PLAIN_WORD.findall(_LOGGER.sub(" ", text))
    return sum(word not in _SOFTWARE_WORDS for word in words) <= allowed
