"""Patterns that recognize the role of a column heading or of a metadata row's label."""

import re
from functools import lru_cache

from sitegen.inputs.parsing.dates import fold

_YEAR = "years?|yr|jahre?|annees?|anos?|anno|jaar|ar|vuosi|rok|年"
_MONTH = "months?|mon|mo|monate?|mois|mes|meses|mese|maand|maned|manad|kuukausi|miesiac|月"
_QUARTER = "quarters?|qtr|quartale?|trimestres?|kwartaal|kvartal|vuosineljannes"
_PERIOD = "period[eo]?s?|perioden"
_TIME = f"dates?|time|datum|zeit|zeitraum|fecha|tid|yyyymm|yyyyq|ym|{_MONTH}|{_QUARTER}|{_PERIOD}"
_SERIES = "series?|reihe|zeitreihe"


def _among(words: str) -> re.Pattern[str]:
    return re.compile(f"(.* )?({words})( .*)?")


YEAR = re.compile(f"(calendar |ref )?({_YEAR})")
FISCAL = re.compile(
    "(fiscal|financial|crop|marketing|school|academic) (years?|yr)|fy|fyear|年度"
    "|(geschafts|wirtschafts)jahr|exercice|ano fiscal"
)
MONTH = re.compile(f"({_MONTH})( (no|nr|num|number|code))?")
QUARTER = re.compile(f"({_QUARTER})( (no|nr|num|number|code))?")
DAY = re.compile("day|tag|jour|dia|giorno|dag")
OTHER_SEASON = re.compile("half( year)?|semest(er|re)|halbjahr|week|woche|semaine|semana")
PERIOD = re.compile(_PERIOD)
CALENDAR = re.compile(f"{_YEAR}|{_MONTH}|{_QUARTER}|{_PERIOD}|day")
CALENDAR_WORD = re.compile("year|jahr|month|monat|quart|period", re.IGNORECASE)
TIME = re.compile(
    f"(observation |obs |ref |reference |time |year ?)?({_TIME})( code| codigo| de reference| \\d)?"
)
# Dates that are not the period of the observation.
OTHER_DATE = _among(
    "updated?|release[d]?|publi\\w+|parution|realtime|vintage|revis\\w+|extracted|downloaded|stand"
    "|mise a jour|modified|latest|series (start|end)|(start|end) reference|(first|last) obs\\w*"
)
ROW_NUMBER = re.compile("|unnamed 0|id|index|no|nr|n|row|obs|t|rownames")
COUNTER = re.compile(
    "((s|sl|sr|serial|seq|lfd|row|line|record|rec|obs|item) ?)?(no|nr|num|number)|row ?(id|index)"
    "|rows?|line|seq|sequence|serial|record|zeile|ligne|lp|番号|通番|連番|項番|序号|번호|순번|연번"
)
ERA = re.compile("和暦.*|元号|年号|邦暦|民[國国]年?|(japanese )?era year|japanese era|wareki")
WEIGHT = re.compile(
    r"(.* )?(weight(s|ing|ings|age)?|wts?|\w*gewicht\w*|wagung\w*|ponder\w+|poids|pes[oi]s?"
    r"|weging\w*|vægte?|vekt(er)?|vikt(er)?|paino\w*|wag[ai]|vah[ay]|sulyok|веса?"
    r"|relative importance)( .*)?|.*(ウ[エェ]イト|ウ[エェ]ート|가중치|权重|权数|權數).*"
)
TITLE = re.compile(f"({_SERIES}|)? ?(title|name|description)|series|libelle|titel|titulo")
CODE = re.compile(
    f"({_SERIES}) ?(id|code|key|reference)|cdid|idbank|vector|vecteur|mnemonic|source ?key|msn"
    "|key|ticker|code"
)
UNITS = re.compile("(pre)?units?( .*)?|einheit|unite|unidad|uom")
SCALE = re.compile(
    "unit mult\\w*|magni?tude|power ?code|scalar (factor|id)|base (per(iod)?|year)|basisjahr"
)
METADATA = _among(
    "(pre)?units?|einheit|unite|dimension|multiplier|frequency|frequenz|source|quelle|notes?"
    "|comments?|decimals|dezimalstellen|obs|collection|data type|base|scale|currency|years"
    "|frecuencia|frequence|transform"
)
VALUE = re.compile(
    "(obs |observation |data ?)?(values?|werte?|valeurs?|valore?|waarde)|obsvalue|v4 \\d+"
)
SERIES_KEY = re.compile(
    "series( id| name)?|id|key|name|variable|indicator|geo|region|country|ref area"
    "|unique id|freq|frequency"
)
# Columns that describe an observation or the download, and so do not identify a series.
ATTRIBUTE = re.compile(
    "(.* )?(flags?|status|statut|footnotes?|notes?|remarks?|comments?|symbole?|terminated|termine"
    "|decimals|decimales|suppressed|confidentiality|annotation)( .*)?|obs (?!value).*|.* q|codes"
    "|dataflow|structure( id| name)?|action|time format"
)
# Columns whose numbers are labels.
NUMBERED = re.compile(
    "(.* )?(id|code|codigo|cod)|coordinate|coordonnees|line|unit mult\\w*|magni?tude|power ?code"
    "|base (per\\w*|year)|basisjahr|column order|identificateur .*|(.* )?scalar .*"
)
TOTAL = re.compile(r"(grand )?(totals?|sum|summe|mean|average|gesamt|insgesamt)\b.*")


@lru_cache(maxsize=4096)
def _words(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", fold(heading[:200])))


def says(role: re.Pattern[str], heading: str) -> bool:
    return role.fullmatch(_words(heading)) is not None
