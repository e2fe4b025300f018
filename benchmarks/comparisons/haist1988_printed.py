"""Results printed in Haist, Schweigert and Fournier 1988. Its QCI is HG here."""

# Table 4.1, thousand tonnes: age 4+, and the runs with poor, average and good recruitment.
ESCAPEMENT_RUNS = {
    "HG": (8.8, 9.4, 11.0, 19.0),
    "PRD": (27.6, 28.8, 31.8, 41.7),
    "CC": (18.5, 21.1, 24.7, 35.9),
    "SOG_N": (18.9, 25.2, 31.4, 43.6),
    "SOG_S": (5.5, 8.2, 9.7, 12.5),
    "WCVI_S": (15.7, 19.0, 23.4, 32.6),
    "WCVI_N": (7.4, 9.2, 12.3, 21.8),
}
ESCAPEMENT = {
    region: (age4plus, *(run - age4plus for run in runs))
    for region, (age4plus, *runs) in ESCAPEMENT_RUNS.items()
}

# Table 3.1, thousand tonnes: 1987 spawners, age 4+, and poor, average and good recruits.
AGE_STRUCTURED = {
    "HG": (16.2, 12.2, 0.9, 2.8, 10.1),
    "PRD": (43.0, 39.1, 2.0, 5.4, 17.9),
    "CC": (19.9, 16.9, 2.9, 6.0, 13.9),
    "SOG_N": (38.2, 31.6, 4.2, 9.6, 18.5),
    "SOG_S": (10.6, 7.7, 1.5, 3.3, 6.2),
    "WCVI_S": (19.1, 14.8, 3.7, 7.8, 19.0),
    "WCVI_N": (34.9, 27.9, 1.8, 5.7, 11.2),
}

# Table 3.2, tonnes: bootstrap SDs of the 1987 spawners and of the age 4+ forecast.
BOOTSTRAP_SD_T = {
    "HG": (2362, 1736),
    "PRD": (4310, 3859),
    "CC": (2329, 1947),
    "SOG_N": (4456, 3629),
    "SOG_S": (1417, 1049),
    "WCVI_S": (2381, 1804),
    "WCVI_N": (5622, 4320),
}

# Appendix table 2: fish of ages 3 to 10+ at the start of 1986/87, in units of 100,000.
NUMBERS_1987 = {
    "HG": (381, 166, 489, 588, 47, 25, 33, 313),
    "PRD": (6541, 1190, 574, 1882, 306, 149, 91, 355),
    "CC": (1154, 560, 945, 141, 90, 111, 63, 233),
    "SOG_N": (2977, 2780, 1107, 312, 128, 35, 9, 7),
    "SOG_S": (935, 692, 217, 78, 25, 15, 10, 9),
    "WCVI_S": (831, 1410, 736, 281, 79, 47, 42, 52),
    "WCVI_N": (1508, 1271, 1383, 145, 23, 29, 14, 18),
}

# From appendix table 2: the mean of the middle 13 of the 37 numbers at age 3, in millions.
AVERAGE_AGE3 = {
    "HG": 129.9,
    "PRD": 309.2,
    "CC": 221.1,
    "SOG_N": 261.2,
    "SOG_S": 145.6,
    "WCVI_S": 186.0,
    "WCVI_N": 144.9,
}

# Appendix table 2: availability at ages 2 to 6, and gillnet selectivity at ages 2 to 7.
AVAILABILITY = {
    "HG": (0.11, 0.46, 0.63, 0.91, 1.00),
    "PRD": (0.09, 0.38, 0.55, 0.82, 1.00),
    "CC": (0.14, 0.50, 0.70, 0.94, 1.00),
    "SOG_N": (0.13, 0.70, 0.95, 1.00, 1.00),
    "SOG_S": (0.15, 0.72, 0.98, 1.00, 1.00),
    "WCVI_S": (0.09, 0.73, 0.96, 1.00, 1.00),
    "WCVI_N": (0.05, 0.67, 0.86, 0.99, 1.00),
}
GILLNET_SELECTIVITY = {
    "HG": (0.00, 0.01, 0.23, 0.72, 1.00, 0.84),
    "PRD": (0.02, 0.01, 0.17, 0.69, 1.00, 0.70),
    "CC": (0.00, 0.03, 0.24, 0.65, 0.97, 1.00),
    "SOG_N": (0.00, 0.02, 0.20, 0.57, 0.95, 1.00),
    "SOG_S": (0.00, 0.02, 0.24, 0.60, 1.00, 0.70),
    "WCVI_S": (0.00, 0.03, 0.23, 0.66, 1.00, 0.85),
    "WCVI_N": (0.00, 0.01, 0.19, 0.45, 0.68, 1.00),
}
