"""What a series' overview shows."""

from sitegen.figures.overview import main_chart
from sitegen.pages.outcomes import drawn_of, notices_of, subject_of
from sitegen.pages.views import Gallery
from sitegen.review.outcomes import Review


def view(review: Review, gallery: Gallery) -> dict[str, object]:
    drawn = drawn_of(review.primary)
    return {
        "chart": drawn and gallery.figure(main_chart(drawn, subject_of(review))),
        "notices": [*review.notices, *notices_of(review.primary)],
    }
