# The cheapest votes and proof-test interval that keep a safety function in the band of SIL 3.
# Its unavailability is the PFD, by the simplified equations of IEC 61508-6.
#
#   optarch solve safety-function.yaml
#   optarch front safety-function.yaml
format: 1
name: A safety function for SIL 3
description: All figures are invented.
decide: {test: [3 month, 6 month, 1 year, 2 year]}

blocks:
  transmitters:
    kind: safety
    count: 1..3
    need: majority            # 1oo1, 2oo2 or 2oo3
    common_cause: 5%
    proof_test: = test
    parts:                    # failure rates are those of dangerous failures
      - {name: plain, failure_rate: 1200 FIT, diagnosed: 60%, mttr: 8 h, cost: 2}
      - {name: smart, failure_rate: 1200 FIT, diagnosed: 92%, mttr: 8 h, cost: 4}
  solver:
    kind: safety
    count: 1..2
    common_cause: 2%
    failure_rate: 2000 FIT
    diagnosed: 99%
    proof_test: 2 year
    mttr: 8 h
    cost: 14
  valves:
    kind: safety
    count: 1..3
    common_cause: 5%
    failure_rate: 3000 FIT
    diagnosed: 25%
    proof_test: = test
    mttr: 1 d
    cost: = 7 + 4 year / test # a valve, and its tests

objectives: [min cost, min unavailability]
constraints: [unavailability <= 1e-3]
