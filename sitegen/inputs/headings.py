"""What a column's heading says about its role."""

import re

from sitegen.inputs.dates import fold

_YEAR = "year|yr|jahr|annee|ano|anno|jaar"
_MONTH = "month|mon|monat|mois|mes|mese|maand"
_QUARTER = "quarter|qtr|quartal|trimestre|kwartaal"
_PERIOD = "periode?|periodo"

YEAR = re.compile(_YEAR)
MONTH = re.compile(f"{_MONTH}|{_PERIOD}")
QUARTER = re.compile(_QUARTER)
CALENDAR = re.compile(f"{_YEAR}|{_MONTH}|{_QUARTER}|{_PERIOD}|day")
TIME = re.compile(
    f"(observation |ref |time |year ?)?(date|time|datum|zeit|fecha|{_MONTH}|{_QUARTER}|{_PERIOD})"
)
ROW_NUMBER = re.compile("|unnamed 0|id|index|no|nr|n|row|obs")
TITLE = re.compile("title|name|series|libelle")
UNITS = re.compile("units?|einheit|unite")
SERIES_KEY = re.compile("series( id| name)?|id|key|name|variable|indicator|geo|region|country")
TOTAL = re.compile(r"(grand )?(totals?|sum|summe|mean|average|gesamt|insgesamt)\b.*")


def says(role: re.Pattern[str], heading: str) -> bool:
    return role.fullmatch(" ".join(re.findall(r"[^\W_]+", fold(heading)))) is not None
