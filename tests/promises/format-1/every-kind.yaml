format: 1
name: Every kind
description: All figures are invented.
resources: [cost, load]
mission_time: 100 h
blocks:
  pool:
    count: 1..3
    need: 2
    common_cause: 0.02
    parts:
      - {name: a, failure_rate: 500 FIT, mttr: 4 h, cost: 3}
      - {name: b, mtbf: 1 year, repair_rate: 0.5 /h, capacity: 2, cost: 2}
  standby:
    count: 1..3
    crews: 1
    dormancy: 0.1
    parts: [{name: a, mtbf: 9000, mttr: 30 min, cost: 1}]
  multiprocessor:
    kind: multiprocessor
    demand: [load, 5]
    buses: {name: bus, count: 1..2, failure_rate: 5 FPMH, mttr: 2 h, cost: 1}
    memory: {name: ram, count: 1..2, failure_probability: 1e-4, cost: 1}
    processors: [{name: core, count: 1..3, speed: 20, bus_share: 0.1, reliability: 99.9%, cost: 4}]
  software:
    kind: software
    schemes: [single, nvp, majority, rb]
    common_fault: 1e-6
    voter: {reliability: 0.99999, cost: 1}
    acceptance_test: {reliability: 0.9999, cost: 1}
    versions:
      - {name: a, reliability: 0.999, cost: 5, load: 9}
      - {name: b, failure_log: {file: log.csv, model: goel-okumoto, extra_testing: 100 h}, mttr: 1 h, cost: 3, load: 6}
  layered:
    kind: layered
    components:
      low: {level: 1, use_time: 2, fix_time: 1, propagates: {high: 0.5}, versions: [{name: a, reliability: 0.9999}]}
      high: {level: 2, use_time: 3, fix_time: 2, versions: [{name: a, reliability: 0.9995}]}
  duplex:
    kind: duplex
    request_rate: 1 /s
    service_time: 100 ms
    processors: [{name: a, mtbf: 50000, mttr: 1, cost: 2}]
    memories: [{name: a, mtbf: 80000, mttr: 1, cost: 1}]
    switches: [{name: a, mtbf: 90000, mttr: 1, slowdown: 1.2, cost: 1}]
  markov:
    kind: markov
    transitions: [[up, down, 1e-5 /h], [down, up, 2 /h]]
    down: [down]
    cost: 1
  maintained:
    kind: maintained
    software: {failure_rate: 1e-4 /h, mttr: 1 h}
    removed_per_fix: 2e-5 /h
    added_per_fix: 1e-5 /h
    service_life: 5 year
  program:
    kind: program
    speed: 1e6 /s
    exposure: 1e-10
    mttr: 1 h
    modules:
      main: {size: 2000, run_length: 5000, defects: myers, calls: 1 /s}
  choice:
    kind: choice
    options:
      bought: {count: 1, parts: [{name: a, reliability: 0.99999, cost: 6}]}
      built: {count: 1..2, parts: [{name: a, reliability: 0.99, cost: 1}]}
  network:
    kind: network
    paths: [[x, y], [z]]
    blocks:
      x: {count: 1..2, parts: [{name: a, reliability: 0.99, cost: 1}]}
      y: {count: 1..2, parts: [{name: a, reliability: 0.98, cost: 1}]}
      z: {count: 0..1, parts: [{name: a, reliability: 0.97, cost: 2}]}
objectives: [max availability, min cost]
constraints: [cost <= 55, reliability >= 0.5]
