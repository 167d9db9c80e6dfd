"""Small JDemetra+ workspaces with invented values."""

from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

from sitegen.publish import plan
from tests.support.projects import invented

LINK = "demetra://tsprovider/Txt/20111201/SERIES?file=C%3A%5CUsers%5Csomeone%5Cipi.csv"


@dataclass
class Xml:
    text: str


def coefficient(value=None, kind="Estimated", tag="param"):
    return Xml(
        f"<{tag}/>" if value is None else f'<{tag} type="{kind}"><value>{value}</value></{tag}>'
    )


def coefficients(*values, kind="Estimated"):
    return Xml(f"<params>{''.join(coefficient(v, kind, 'coef').text for v in values)}</params>")


def span(inner):
    return Xml(f"<span>{inner}</span>")


def written(value):
    match value:
        case Xml():
            return value.text
        case dict():
            return f"<subset>{items(value)}</subset>"
        case list() if isinstance(value[0], str):
            return f"<strings><items>{escape(' '.join(value))}</items></strings>"
        case list():
            return f"<doubles><data>{' '.join(map(str, value))}</data></doubles>"
        case bool():
            return f"<boolean>{str(value).lower()}</boolean>"
    tag = {str: "string", int: "integer", float: "double"}[type(value)]
    return f"<{tag}>{escape(str(value))}</{tag}>"


def items(table):
    return "".join(f"<item name={quoteattr(k)}>{written(v)}</item>" for k, v in table.items())


def data(series):
    values = " ".join(repr(value).replace("nan", "NaN") for value in series.values.tolist())
    return (
        f"<freq>{series.frequency}</freq><firstYear>{series.start.year}</firstYear>"
        f"<firstPeriod>{series.start.season}</firstPeriod><data>{values}</data>"
    )


def _method(name):
    return {"algorithm": Xml(f'<method version="3.0.0"><name>{name}</name></method>')}


def x13(x11=None, benchmarking=None, **model):
    return _method("x13") | {
        "regarima": model,
        "x11": x11 or {},
        "benchmarking": benchmarking or {},
    }


def tramo(seats=None, **model):
    return _method("tramoseats") | {"tramo": model, "seats": seats or {}}


LOG_AIRLINE = x13(transform={"function": "Log"})


def item(name="Sales", point=LOG_AIRLINE, series="invented", **more):
    series = invented() if series == "invented" else series
    link = f'<metaData><property name="@id" value="{LINK}"/></metaData>'
    ts = Xml(f"<ts name={quoteattr(name)}>{data(series) if series else ''}{link}</ts>")
    return {"ts": ts, "domainspec": "spec1"} | ({"pointspec": point} if point else {}) | more


def _write(path, root, inner):
    path.parent.mkdir(parents=True, exist_ok=True)
    text = f'<?xml version="1.0" encoding="UTF-8"?>\n<{root} xmlns="ec/tss.core">{inner}</{root}>'
    path.write_text(text, encoding="utf-8")


def write_workspace(folder, processings, variables=(), calendars="", domain=LOG_AIRLINE):
    """`processings` is a list of items, or such lists by name. The variables' group is "r"."""
    processings = processings if isinstance(processings, dict) else {"Trade": processings}
    listed = [("Utilities@Variables", "r", "Vars-1")]
    for place, (name, own) in enumerate(processings.items(), 1):
        table = {f"sa{k}": each for k, each in enumerate(own, 1)} | {
            "domainspecs": {"spec1": domain}
        }
        _write(folder / f"ws/SAProcessing/SAProcessing-{place}.xml", "informationSet", items(table))
        listed.append(("Seasonal adjustment@multi-documents", name, f"SAProcessing-{place}"))
    saved = (
        f'<tsVariable name="{v.name}"><tsdata>{data(v)}</tsdata></tsVariable>' for v in variables
    )
    _write(folder / "ws/Variables/Vars-1.xml", "tsVariables", "".join(saved))
    _write(folder / "ws/Calendars/Calendars.xml", "calendars", calendars)
    entry = "<item><family>{}</family><name>{}</name><file>{}</file></item>"
    index = "".join(entry.format(*each) for each in listed)
    _write(folder / "ws.xml", "demetraGenericWorkspace", f"<items>{index}</items>")
    return folder / "ws.xml"


def write_results(folder, kind, series, layout="down", name="Sales"):
    """One of the cruncher's files, with its semicolons and decimal commas."""
    cells = [f"{value:.6f}".replace(".", ",") for value in series.values]
    dates = [f"{period}-28" for period in series.periods]
    rows = {
        "down": [("", name), *zip(dates, cells, strict=True)],
        "across": [("", *dates), (name, *cells)],
        "list": [
            (name, *map(str, (12, series.start.year, series.start.season, len(cells))), *cells)
        ],
    }
    (home := folder / "ws/Output/Trade").mkdir(parents=True, exist_ok=True)
    (home / f"series_{kind}.csv").write_text("".join(";".join(row) + "\n" for row in rows[layout]))


def translated(folder, spec, series="invented", overrides=(), **more):
    """The entry of a workspace's only series."""
    project = plan.load(write_workspace(folder, [item("Sales", spec, series)], **more), overrides)
    assert project.problems == ()
    return project.entries[0]
