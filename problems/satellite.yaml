# Parts that wear out, with cold spares and no repair. A spare that waits does not age, so two
# wheels do what would take three if all ran from the start.
#
#   optarch solve satellite.yaml
#   optarch evaluate satellite.yaml --at 0..20year --out life.png
format: 1
name: A satellite with cold spares that wear out
description: All figures are invented.
resources: [mass]
mission_time: 12 year

blocks:
  wheels:
    count: 1..5
    dormancy: 0               # cold: a spare starts new when it takes over
    weibull: {shape: 3, scale: 18 year}
    mass: 4
  gyros:
    count: 2..6
    need: 2
    dormancy: 0
    coverage: 99.9%           # each takeover succeeds with this chance
    switch: 99.9%             # and the switching gear works at all with this one
    gamma: {shape: 2, scale: 25 year}
    mass: 1.5
  amplifiers:                 # these all run, and have been on a test bench for a year
    count: 1..4
    lognormal: {median: 35 year, sigma: 0.8}
    age: 1 year
    mass: 2.5

objectives: [min mass, max reliability]
constraints: [reliability >= 0.98]

design: {wheels: 2, gyros: 3, amplifiers: 2}
