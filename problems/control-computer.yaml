# Hardware and software chosen together. More software versions mean more load, and more load
# needs more processors.
#
#   optarch solve control-computer.yaml                    the best design within the budget
#   optarch front control-computer.yaml --out front.png    what every other budget would buy
format: 1
name: Control computer
description: All figures are invented.

# Whatever adds up over the units bought. A unit that omits a resource uses none of it.
resources: [cost, load]

# The blocks are in series: the system is up while all of them are.
blocks:
  computer:
    kind: multiprocessor
    demand: load              # it must carry the load of whatever software the design picks
    # A count is a number, or a range for optarch to choose from.
    # Availability needs a time to fail (mtbf or failure_rate) and a time to repair (mttr).
    buses: {name: bus, count: 1..3, mtbf: 200000 h, mttr: 4 h, cost: 40}
    memory: {name: ram, count: 1..3, failure_rate: 8000 FIT, mttr: 2 h, cost: 60}
    processors:               # speed is in units of load; bus_share is the time spent on a bus
      - {name: fast, count: 0..3, speed: 100, bus_share: 0.2, mtbf: 50000 h, mttr: 8 h, cost: 300}
      - {name: lean, count: 0..5, speed: 40, bus_share: 0.1, mtbf: 80000 h, mttr: 8 h, cost: 110}

  guidance:
    kind: software            # one version, N versions with the voter, or a recovery block
    voter: {reliability: 0.999999, cost: 50, load: 5}
    acceptance_test: {reliability: 0.9995, cost: 30, load: 3}
    versions:                 # a plain probability serves for every measure
      - {name: ada, reliability: 0.999, cost: 200, load: 40}
      - {name: c, reliability: 0.995, cost: 90, load: 25}
      - {name: model, reliability: 0.99, cost: 60, load: 55}

  telemetry:
    kind: software
    voter: {reliability: 0.99999, cost: 20, load: 2}
    acceptance_test: {reliability: 0.99995, cost: 45, load: 4}
    versions:
      - {name: vendor, reliability: 0.998, cost: 120, load: 15}
      - {name: inhouse, reliability: 0.993, cost: 40, load: 20}
      - {name: legacy, reliability: 0.98, cost: 10, load: 30}

# solve takes the objectives in order; front trades them against each other.
objectives: [max availability, min cost]
constraints: [cost <= 1800]

# Today's design, if there is one: evaluate works it out, and report compares with it.
design:
  computer: {bus: 2, ram: 2, fast: 2}
  guidance: {scheme: rb, versions: [ada, c]}
  telemetry: {scheme: single, versions: [vendor]}
