"""What each warning says. report/strings/*-inputs.toml has the same, for the report."""

from string import Formatter

WARNING_MESSAGES = {
    "unrecognised_file": "not read: it has the header of no input table",
    "unread_column": "the column {header} is not read; is it meant to be {expected}?",
    "text_outside_table": "{count} line(s) hold remarks, units or totals, which are not read",
    "assumed_encoding": "the file is not UTF-8, so this name is read as Windows-1252; if it is "
    "wrong, set data.encoding",
    "short_rows": "{count} row(s) have fewer cells than the header; the rest are taken as blank",
    "unusual_values": "{count} value(s) lie outside the usual {low} to {high}; check the unit",
    "cover_as_proportion": "no cover is above 1, but the column is read as percent",
    "cover_capped": "{count} algal cover(s) over 100% are taken as 100%",
    "shared_seasons": "rows for {years} are added to those in {other_file}; check for overlap",
    "outside_stocks": "{count} row(s) have no region and are left out",
    "absent_table": "{table} is given without {absent}",
    "unmeasured_spawns": "{count} spawn(s) lack samples, a length or a width, and are left out "
    "in whole or part ({years})",
    "empty_transects": "{count} transect(s) have a width but no quadrats, and take the density "
    "of the others in their spawn",
    "unmapped_sections": "section(s) {sections} are in no area of data.section_areas, and count "
    "only toward the whole stock",
    "catch_withheld": "some catch is withheld (WP) in {years}, so the total is a lower bound",
    "roe_catch_only": "the catch is from the roe fishery alone; any other catch is missing",
    "catch_assumed_zero": "the catch table does not reach {years}; no catch is assumed there",
    "missing_tables": "the stock has no rows of {tables}",
    "ends_early": "the stock's data end in {year}, while others run to {last_year}",
    "index_gap": "no spawn index in {years}",
    "age_gap": "no age samples in {years}",
    "small_samples": "{count} age sample(s) have fewer than {least} fish ({years})",
    "stray_stock": "stock {name} has too few rows to be assessed; is it a misspelling?",
    "forecast_not_used": "the recruitment forecast is for {year}, but the advice is for "
    "{forecast_year}, so it is not used",
    "ages_as_shares": "the ages of {years} look like proportions; give numbers of fish",
    "index_unit": "the largest spawn index is {largest} t; is it in thousands of tonnes?",
    "catch_unit": "the largest catch is {largest} t, beside an index of up to {index} t; "
    "check the unit",
    "index_jump": "the spawn index changes {factor}-fold or more from one survey to the next "
    "in {years}",
    "catch_jump": "the catch changes {factor}-fold or more from the last year fished in {years}",
    "weight_jump": "a weight at age is over {factor} times, or under 1/{factor} of, its median "
    "in {years}",
    "series_by_year": "surface and dive years interleave, so the series goes by "
    "data.first_dive_year, and {years} count as {series}",
    "area_unknown": "area {area} has no index in {years}, so the stock's total is unknown there "
    "and is left out; write 0 if there was no spawn",
    "area_assumed_empty": "area {area} has no row in {years}; as it is minor or not named then, "
    "the other areas are taken as the whole stock",
    "blank_counts": "{count} count(s) are blank within an age sample, and are taken as no fish "
    "({years}); write 0 if that is so",
    "samples_set_aside": "{count} age sample(s) of fewer than {least} fish (data.min_fish_aged) "
    "are set aside: {samples}",
    "gear_catch_unit": "the {gear} catch of {years} is {tonnes} t, against about {usual} t in the "
    "years around it; check the unit",
    "not_in_model_folder": "not read: the iscam.dat of its model does not name it",
    "controls_not_used": "none of this file's settings is used: {reason}",
}
# The names in each warning's `details`, for wording it in another language.
WARNING_DETAILS = {
    code: tuple(dict.fromkeys(name for _, name, _, _ in Formatter().parse(message) if name))
    for code, message in WARNING_MESSAGES.items()
}
# A kind of warning in a few words, where its code is not plain enough.
WARNING_TITLES = {
    "unrecognised_file": "files that are not read",
    "unread_column": "columns that are not read",
    "text_outside_table": "remarks that are not read",
    "outside_stocks": "rows with no region",
    "index_gap": "years with no spawn index",
    "age_gap": "years with no age samples",
    "small_samples": "small age samples",
    "index_jump": "large changes in the spawn index",
    "catch_jump": "large changes in the catch",
    "weight_jump": "unusual weights in earlier years",
    "area_unknown": "earlier years left out since an area has no index",
    "area_assumed_empty": "years without a minor or later area",
    "series_by_year": "earlier surveys moved to the other series",
}
