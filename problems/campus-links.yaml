# Two routes to a data hall, and the cross-links that may be worth buying.
#
#   in -+- north_fibre - n - north_switch -+- out
#       |                |                 |
#       |              cross               |
#       |                |                 |
#       +- south_fibre - s - south_switch -+
#       +- radio --------+
format: 1
name: A campus network by its links
description: All figures are invented.

junctions: [n, s]             # points that never fail
links:
  - in -> north_fibre -> n -> north_switch -> out
  - in -> south_fibre -> s -> south_switch -> out
  - n -- cross -- s           # both ways
  - in -> radio -> s

blocks:
  north_fibre: {count: 0..2, mtbf: 3 year, mttr: 20 h, cost: 7000}
  south_fibre: {count: 0..2, mtbf: 2 year, mttr: 20 h, cost: 5000}
  radio: {count: 0..1, mtbf: 500 h, mttr: 1 h, cost: 2200}
  cross: {count: 0..1, mtbf: 10 year, mttr: 8 h, cost: 600}
  north_switch: {count: 0..2, mtbf: 8 year, mttr: 4 h, cost: 1500}
  south_switch: {count: 0..2, mtbf: 5 year, mttr: 4 h, cost: 1100}

objectives: [max availability, min cost]
constraints: [cost <= 16000]
