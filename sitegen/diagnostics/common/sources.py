"""The papers and manuals that the diagnostics cite."""

BRUCE_JURKE = "Bruce and Jurke (1992)"
FINDLEY = "Findley, Monsell, Shulman and Pugh (1990)"
LADIRAY_QUENNEVILLE = "Ladiray and Quenneville (2001)"
LOTHIAN_MORRY = "Lothian and Morry (1978)"
SOUKUP_FINDLEY = "Soukup and Findley (1999)"
X13_MANUAL = "X-13ARIMA-SEATS reference manual"
