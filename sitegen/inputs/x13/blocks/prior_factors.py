"""The prior factors of a `transform` block."""

from sitegen.core.arrays import Array
from sitegen.core.period import Period
from sitegen.core.series import Series
from sitegen.inputs.ids import slug
from sitegen.inputs.x13.blocks.translation import Translation
from sitegen.inputs.x13.data.fixed_width import CardOptions
from sitegen.inputs.x13.data.loader import YES_OR_NO, DataLoader
from sitegen.inputs.x13.language.arguments import Argument, SpecBlock

_TYPES = {"permanent": "permanent", "perm": "permanent"} | dict.fromkeys(
    ("temporary", "temp"), "temporary"
)
_MODES = {"percent": "percent", "ratio": "ratio", "diff": "difference"}
_FOR_EACH_SET = ("file", "format", "start", "name", "precision")


def translate_priors(translation: Translation, loader: DataLoader) -> None:
    """It follows x11{}, whose mode decides what the factors are where the spec does not say."""
    block, series = translation.blocks["transform"], translation.series
    if not block.arguments.keys() & {"data", "file"}:
        return
    types = _types(block)
    modes, factors = _modes(translation, len(types)), []
    sets = _sets(block, loader, series, len(types))
    for kind, mode, (start, values) in zip(types, modes, sets, strict=True):
        name = f"{kind.partition('-')[0]} factors of the spec"
        translation.columns.append(Series(slug(name), name, start, values, series.file))
        factors.append({"file": series.file, "column": name, "type": kind, "mode": mode})
    translation.set("prior_factors", tuple(factors))


def _types(block: SpecBlock) -> list[str]:
    stated, in_trend = block.take("type"), block.take("temppriortrend")
    types = stated.choices(_TYPES) if stated else ["permanent"]
    if stated and not 1 <= len(types) == len(set(types)):
        raise stated.error("write permanent, temporary, or each of them once")
    suffix = "-trend" * bool(in_trend and in_trend.choice(YES_OR_NO))
    return [kind + suffix * (kind == "temporary") for kind in types]


def _modes(translation: Translation, count: int) -> list[str]:
    mode, transform = translation.values["x11"]["mode"], translation.values["transform"]
    additive = mode == "additive" or (mode == "auto" and transform == "none")
    if (stated := translation.take("transform", "mode")) is None:
        return ["difference" if additive else "percent"] * count
    if len(modes := stated.choices(_MODES)) not in (1, count):
        raise stated.error("write one mode, or one for each type")
    if "difference" in modes and not additive:
        translation.note(
            stated.line,
            f"{stated} is taken as logs of factors throughout; the Census program models them so, "
            "but then divides by them as they stand; give the factors with mode = ratio",
        )
    return [m if additive or m != "difference" else "log" for m in (modes * count)[:count]]


def _sets(
    block: SpecBlock, loader: DataLoader, series: Series, count: int
) -> list[tuple[Period, Array]]:
    """The start and values of each set. Two sets have a file each, or are the columns of one."""
    first = loader.extent[0] if loader.extent else series.start
    files = block.arguments.get("file")
    if files is None or len(files.items) == 1:
        start, table = loader.table(block, series.frequency, count, _options(block), first)
        return [(start, column) for column in table.T]
    if len(files.items) != count:
        raise files.error("write one file, or one for each type")
    stated = [argument for name in _FOR_EACH_SET if (argument := block.take(name))]
    own = (
        SpecBlock(block.name, block.line, {each.name: _item(each, place) for each in stated})
        for place in range(count)
    )
    tables = (loader.table(each, series.frequency, 1, _options(each), first) for each in own)
    return [(start, table[:, 0]) for start, table in tables]


def _item(stated: Argument, place: int) -> Argument:
    """The argument as it holds for one set."""
    if len(stated.items) not in (1, 2):
        raise stated.error("write one value, or one for each type")
    item = stated.items[place % len(stated.items)]
    return Argument(stated.block, stated.name, stated.line, (item,), item.text)


def _options(block: SpecBlock) -> CardOptions:
    name, precision = block.take("name"), block.take("precision")
    return CardOptions(name.text() if name else "", precision.integer(0, 5) if precision else 0)
