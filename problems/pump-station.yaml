# Standby spares, a limited repair crew, and repair during the mission.
#
#   optarch evaluate pump-station.yaml --at 1d,30d,1year,5year --out curves.png
format: 1
name: Pump station with standby spares
description: All figures are invented.
mission_time: 1 year
mission_repair: true          # a failed unit is repaired while the others carry on

blocks:                       # such pools hold identical units: one part, or mix: false
  pumps:
    need: 2
    count: 2..5
    mix: false
    crews: 1                  # one repair at a time
    dormancy: 0               # cold spares do not fail while they wait
    parts:
      - {name: cast, mtbf: 3000 h, mttr: 36 h, cost: 8}
      - {name: forged, mtbf: 9000 h, mttr: 60 h, cost: 15}
  controllers:
    count: 1..4
    dormancy: 0.3             # warm spares fail at this share of the working rate
    parts: [{name: plc, mtbf: 20000 h, mttr: 12 h, cost: 5}]
  links:
    count: 1..3
    parts: [{name: fibre, mtbf: 15000 h, mttr: 20 h, cost: 2}]

objectives: [min cost, max reliability]
constraints: [reliability >= 0.99]

design:
  pumps: {cast: 3}
  controllers: {plc: 2}
  links: {fibre: 2}
