"""What guide.html shows."""

from sitegen.diagnostics.statistics import ABOUT
from sitegen.methods.registry import METHODS
from sitegen.pages.glossary import GLOSSARY
from sitegen.pages.plot_guide import PLOTS
from sitegen.pages.views import Table


def view() -> dict[str, object]:
    rows = tuple((about.label, about.meaning) for about in ABOUT.values())
    return {
        "glossary": GLOSSARY,
        "plots": PLOTS,
        "methods": list(METHODS.values()),
        "statistics": Table(
            "What each one measures", ("Statistic", "Meaning"), rows, style="whole"
        ),
    }
