"""Sizes of units, in SI, under scipy's names. Importing scipy's own would add 0.2 s to every start."""

micro, milli, centi, kilo, mega = 1e-6, 1e-3, 1e-2, 1e3, 1e6
minute, hour, day = 60.0, 3600.0, 86400.0
zero_celsius = 273.15

inch = 0.0254
foot = 12 * inch
yard = 3 * foot
mile = 1760 * yard
acre = 43560 * foot**2

liter = 1e-3
gallon = 231 * inch**3
gallon_imp = 4.54609e-3

pound = 7000 * 64.79891e-6  # in grains
lbf = pound * 9.80665
hp = 550 * foot * lbf

bar, atm = 1e5, 101325.0
psi = lbf / (inch * inch)
