# How good should each unit be, and how many should there be? A unit's reliability may be any
# number in a range, and its price climbs steeply towards 1.
#
#   optarch solve reliability-redundancy.yaml
format: 1
name: Reliability and redundancy of a protection chain
description: All figures are invented.
resources: [cost, weight]
parameters: {steepness: 1.5}

blocks:
  sensors:
    decide: {r: {from: 0.6, to: 0.9999}}
    count: 1..6
    reliability: = r
    cost: = 2 + 0.4 / (1 - r)^steepness
    weight: = 5 * exp(count / 5)        # mounts and cables grow with the count
  logic:
    decide: {r: {from: 0.6, to: 0.9999}}
    count: 1..6
    reliability: = r
    cost: = 6 + 0.1 / (1 - r)^steepness
    weight: = 8 * exp(count / 5)
  valves:
    decide: {r: {from: 0.6, to: 0.9999}}
    count: 1..6
    reliability: = r
    cost: = 4 + 0.9 / (1 - r)^steepness
    weight: = 12 * exp(count / 5)

objectives: [max reliability]
constraints: [cost <= 200, weight <= 150]
