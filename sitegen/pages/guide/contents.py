"""What guide.html shows."""

from sitegen.diagnostics.registry import STATISTICS
from sitegen.methods.registry import METHODS
from sitegen.pages.common.views import Table
from sitegen.pages.guide.glossary import GLOSSARY
from sitegen.pages.guide.plot_guide import PLOTS


def view() -> dict[str, object]:
    rows = tuple((about.label, about.meaning) for about in STATISTICS.values())
    return {
        "glossary": GLOSSARY,
        "plots": PLOTS,
        "methods": list(METHODS.values()),
        "statistics": Table(
            "What each one measures", ("Statistic", "Meaning"), rows, style="whole"
        ),
    }
