# A computer of real size: eight types of processor under twelve tasks of four versions each.
# It has over 10^24 designs, and the best of them is proved.
#
#   optarch solve flight-computer.yaml
#   optarch solve flight-computer.yaml --objective "min cost" --constraint "downtime <= 30 s /year"
#   optarch front flight-computer.yaml --out front.png
format: 1
name: Flight computer
description: All figures are invented.
resources: [cost, load]

blocks:
  computer:
    kind: multiprocessor
    demand: load              # it must carry the load of whatever software the design picks
    buses: {name: bus, count: 1..6, mtbf: 200000 h, mttr: 4 h, cost: 40}
    memory: {name: ram, count: 1..6, mtbf: 125000 h, mttr: 2 h, cost: 60}
    processors:
      - {name: cpu1, count: 0..8, speed: 65, mtbf: 61000 h, mttr: 12 h, cost: 214, bus_share: 0.12}
      - {name: cpu2, count: 0..8, speed: 130, mtbf: 53000 h, mttr: 4 h, cost: 428, bus_share: 0.12}
      - {name: cpu3, count: 0..8, speed: 70, mtbf: 74000 h, mttr: 8 h, cost: 238, bus_share: 0.12}
      - {name: cpu4, count: 0..8, speed: 115, mtbf: 105000 h, mttr: 24 h, cost: 341, bus_share: 0.07}
      - {name: cpu5, count: 0..8, speed: 65, mtbf: 64000 h, mttr: 24 h, cost: 201, bus_share: 0.15}
      - {name: cpu6, count: 0..8, speed: 40, mtbf: 65000 h, mttr: 4 h, cost: 102, bus_share: 0.05}
      - {name: cpu7, count: 0..8, speed: 70, mtbf: 105000 h, mttr: 24 h, cost: 214, bus_share: 0.11}
      - {name: cpu8, count: 0..8, speed: 90, mtbf: 101000 h, mttr: 8 h, cost: 293, bus_share: 0.06}

  navigation:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 3.1e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.0018, cost: 116, load: 18}
      - {name: v2, failure_probability: 0.00065, cost: 127, load: 18}
      - {name: v3, failure_probability: 0.00036, cost: 148, load: 23}
      - {name: v4, failure_probability: 0.00086, cost: 199, load: 18}

  guidance:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 4.8e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.0039, cost: 57, load: 13}
      - {name: v2, failure_probability: 0.0013, cost: 221, load: 10}
      - {name: v3, failure_probability: 0.0028, cost: 133, load: 22}
      - {name: v4, failure_probability: 0.0014, cost: 195, load: 8}

  autopilot:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 6.8e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.00029, cost: 196, load: 13}
      - {name: v2, failure_probability: 0.0023, cost: 66, load: 20}
      - {name: v3, failure_probability: 0.00036, cost: 173, load: 7}
      - {name: v4, failure_probability: 0.0027, cost: 67, load: 18}

  air-data:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 2.7e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.00012, cost: 156, load: 8}
      - {name: v2, failure_probability: 0.0004, cost: 207, load: 6}
      - {name: v3, failure_probability: 0.00076, cost: 200, load: 15}
      - {name: v4, failure_probability: 0.00024, cost: 121, load: 21}

  engine-control:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 1e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.00072, cost: 77, load: 24}
      - {name: v2, failure_probability: 0.00029, cost: 100, load: 18}
      - {name: v3, failure_probability: 0.0013, cost: 117, load: 9}
      - {name: v4, failure_probability: 0.00038, cost: 136, load: 15}

  fuel:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 7.3e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.0025, cost: 146, load: 19}
      - {name: v2, failure_probability: 0.0024, cost: 148, load: 25}
      - {name: v3, failure_probability: 0.00015, cost: 224, load: 22}
      - {name: v4, failure_probability: 0.00027, cost: 257, load: 21}

  terrain-warning:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 5.2e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.0037, cost: 127, load: 18}
      - {name: v2, failure_probability: 0.00075, cost: 183, load: 14}
      - {name: v3, failure_probability: 0.0038, cost: 52, load: 18}
      - {name: v4, failure_probability: 0.0004, cost: 130, load: 5}

  traffic-warning:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 1.4e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.00034, cost: 212, load: 25}
      - {name: v2, failure_probability: 0.00094, cost: 140, load: 16}
      - {name: v3, failure_probability: 0.00011, cost: 121, load: 20}
      - {name: v4, failure_probability: 0.0035, cost: 65, load: 5}

  displays:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 2.9e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.00033, cost: 201, load: 24}
      - {name: v2, failure_probability: 0.00032, cost: 143, load: 10}
      - {name: v3, failure_probability: 0.00026, cost: 144, load: 24}
      - {name: v4, failure_probability: 0.00015, cost: 251, load: 17}

  radio:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 9.4e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.00031, cost: 225, load: 9}
      - {name: v2, failure_probability: 0.0019, cost: 106, load: 25}
      - {name: v3, failure_probability: 0.0002, cost: 111, load: 15}
      - {name: v4, failure_probability: 0.0013, cost: 161, load: 25}

  recorder:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 2.1e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.0005, cost: 135, load: 12}
      - {name: v2, failure_probability: 0.00035, cost: 93, load: 7}
      - {name: v3, failure_probability: 0.0026, cost: 216, load: 11}
      - {name: v4, failure_probability: 0.00023, cost: 165, load: 13}

  health:
    kind: software
    schemes: [single, majority, rb]
    voter: {failure_probability: 1e-7, cost: 30, load: 2}
    acceptance_test: {failure_probability: 3.4e-5, cost: 25, load: 3}
    versions:
      - {name: v1, failure_probability: 0.002, cost: 98, load: 15}
      - {name: v2, failure_probability: 0.0024, cost: 197, load: 10}
      - {name: v3, failure_probability: 0.00014, cost: 137, load: 25}
      - {name: v4, failure_probability: 0.00088, cost: 208, load: 16}

objectives: [max availability, min cost]
constraints: [cost <= 6800]
