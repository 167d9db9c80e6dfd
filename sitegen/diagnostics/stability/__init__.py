"""Whether an adjustment holds still: sliding spans, seasonal breaks and revisions."""
