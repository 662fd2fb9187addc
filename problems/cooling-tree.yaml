# An existing fault tree as a design problem. Each block takes the place of the basic event of its
# name, and the other events stay as the tree has them.
format: 1
name: A fault tree whose events money can change
description: All figures are invented.
mission_time: 30 d

tree: cooling-tree.dft
blocks:
  controller: {count: 1..3, failure_rate: 4e-6 /h, common_cause: 5%, cost: 1800}
  generator: {count: 1..2, failure_probability: 0.03, cost: 15000}
  pump_a:
    count: 1..2
    parts:
      - {name: standard, failure_rate: 6e-5 /h, cost: 2500}
      - {name: sealed, failure_rate: 1e-5 /h, cost: 4200}
  valve: {count: 1..2, failure_probability: 0.01, cost: 400}

objectives: [min unreliability, min cost]
constraints: [cost <= 30000]
