"""View records and wording that several pages share."""
