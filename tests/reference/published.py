"""Figures printed in DFO's reports."""

# Cleary et al. 2010, tables 4 and 5: 2009 spawning biomass, the age 4+ forecast, and the runs and
# harvests under poor, average and good recruitment, in tonnes.
CLEARY_2010 = {
    "HG": (7172, 4013, (5750, 8447, 18810), (0, 0, 3762)),
    "PRD": (14866, 8909, (11829, 15499, 29366), (0, 3100, 5873)),
    "CC": (9991, 4934, (7577, 10961, 19772), (0, 0, 2172)),
    "SOG": (47966, 33020, (45001, 55857, 74216), (9000, 11171, 14843)),
    "WCVI": (5112, 2506, (6063, 10333, 20490), (0, 0, 1690)),
    "A27": (1627, 723, (1000, 1347, 2108), (100, 135, 211)),
    "A2W": (5695, 3885, (4000, 4125, 5938), (400, 413, 594)),
}
CLEARY_2010_A2W_MODEL_A = ((2013, 2163, 3888), (201, 216, 389))
# Its tables 2.1 to 2.5: spawning biomass in 2009.
CLEARY_2010_BIOMASS_T = {"HG": 7130, "PRD": 14758, "CC": 9918, "SOG": 47898, "WCVI": 5055}

# Haist et al. 1988, table 4.1: runs in thousand tonnes under poor, average and good recruitment
# from the age-structured and escapement models; then section 4's weighted run and catch in tonnes.
HAIST_1988 = {
    "HG": ((13.1, 15.0, 22.3), (9.4, 11.0, 19.0), 12130, 0),
    "PRD": ((41.1, 44.5, 57.0), (28.8, 31.8, 41.7), 43750, 8750),
    "CC": ((19.8, 22.9, 30.8), (21.1, 24.7, 35.9), 23800, 4760),
    "SOG_N": ((35.8, 41.2, 50.1), (25.2, 31.4, 43.6), 36300, 7260),
    "SOG_S": ((9.2, 11.0, 13.9), (8.2, 9.7, 12.5), 10350, 2070),
    "WCVI_S": ((18.5, 22.6, 33.8), (19.0, 23.4, 32.6), 23000, 4600),
    "WCVI_N": ((29.7, 33.6, 39.1), (9.2, 12.3, 21.8), 16560, 3310),
}
