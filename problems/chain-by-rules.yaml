# A Markov chain by rules, whose size follows the design. Each failure stops the service for a
# moment, so past some number more servers do harm.
#
#   optarch front chain-by-rules.yaml
#   optarch sweep chain-by-rules.yaml --vary swap=0.1s,1s,10s,1min
format: 1
name: Servers that stop for each swap
description: All figures are invented.
parameters:
  life: {value: 4000 h, error_factor: 3}
  swap: 2 s

blocks:
  servers:
    kind: markov
    decide: {n: 1..6}
    state: {up: n, swapping: 0}          # whole numbers, with their first values
    rules:
      - {when: up > 0 and not swapping, rate: up / life, then: {up: up - 1, swapping: 1}}
      - {when: swapping, rate: 1 / swap, then: {swapping: 0}}
      - {when: up < n and not swapping, rate: 1 / 12 h, then: {up: up + 1}}   # one repairer
    down: up == 0 or swapping
    cost: = 900 * n

objectives: [min unavailability, min cost]
