# One design for a demand that varies. Its availability is the mean over the scenarios: the share
# of time in which the capacity that works meets the demand.
#
#   optarch solve demand-curve.yaml
#   optarch front demand-curve.yaml --objective "min cost" --objective "max availability"
name: Video service under a demand curve
description: All figures are invented.

parameters: {streams: 300}
scenarios:
  final: {share: 2%, streams: 900}
  evening: {share: 28%, streams: 600}
  otherwise: {share: 70%}

blocks:
  encoders:
    count: 1..8
    need: = streams
    parts:
      - {name: cpu, capacity: 150, mtbf: 9000 h, mttr: 12 h, cost: 14}
      - {name: gpu, capacity: 400, mtbf: 5000 h, mttr: 24 h, cost: 33}
  caches: {count: 1..6, capacity: 250, need: = streams, mtbf: 12000 h, mttr: 6 h, cost: 11}
  uplinks: {count: 1..4, capacity: 500, need: = streams, mtbf: 4000 h, mttr: 4 h, cost: 20}

objectives: [min cost, max availability]
constraints:
  - downtime <= 1 h /year
  - final.availability >= 99.5%
