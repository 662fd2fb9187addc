# The control computer with a deadline. Every software version takes effort to write, and each
# task has a team of its own, so the slower team sets the date.
#
#   optarch solve development-time.yaml
#   optarch sweep development-time.yaml --vary "deadline=6..24 month step 3"
name: Control computer under a deadline
description: All figures are invented.
resources: [cost, load, effort]    # effort is in person-months

parameters: {deadline: 12 month, guidance_team: 3, telemetry_team: 2}

blocks:
  computer:
    kind: multiprocessor
    demand: load
    buses: {name: bus, count: 1..3, mtbf: 200000 h, mttr: 4 h, cost: 40}
    memory: {name: ram, count: 1..3, failure_rate: 8000 FIT, mttr: 2 h, cost: 60}
    processors:
      - {name: fast, count: 0..3, speed: 100, bus_share: 0.2, mtbf: 50000 h, mttr: 8 h, cost: 300}
      - {name: lean, count: 0..5, speed: 40, bus_share: 0.1, mtbf: 80000 h, mttr: 8 h, cost: 110}
  guidance:
    kind: software
    acceptance_test: {reliability: 0.9995, cost: 30, load: 3, effort: 4}
    versions:
      - {name: ada, reliability: 0.999, cost: 200, load: 40, effort: 24}
      - {name: c, reliability: 0.995, cost: 90, load: 25, effort: 14}
      - {name: model, reliability: 0.99, cost: 60, load: 55, effort: 6}
  telemetry:
    kind: software
    acceptance_test: {reliability: 0.99995, cost: 45, load: 4, effort: 3}
    versions:
      - {name: vendor, reliability: 0.998, cost: 120, load: 15, effort: 5}
      - {name: inhouse, reliability: 0.993, cost: 40, load: 20, effort: 18}
      - {name: legacy, reliability: 0.98, cost: 10, load: 30, effort: 2}

metrics:
  development_time: = max(guidance.effort / guidance_team, telemetry.effort / telemetry_team) * 1 month
objectives: [max availability, min cost]
constraints: [cost <= 1800, development_time <= deadline]
