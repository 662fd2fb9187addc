# Which erasure code? A stripe of `count` drives keeps its data while any k of them work.
# A wider stripe wastes less space, but takes longer to rebuild.
#
#   optarch solve erasure-code.yaml
#   optarch solve erasure-code.yaml --set "rebuild=10 d"
format: 1
name: Erasure code for an object store
description: All figures are invented.

parameters:
  afr: {value: 1.2% /year, error_factor: 2}   # a drive's annual failure rate
  rebuild: 2 d                                # to rebuild a drive from 10 others
  outage: 20000 /h                            # what an hour down costs

blocks:
  stripe:
    decide: {k: 4..20}
    count: = k + 1 .. k + 6
    need: = k
    failure_rate: = afr
    mttr: = rebuild * k / 10
    cost: = 9000 / k            # each drive holds 1/k of the data
  gateways: {count: 1..4, mtbf: 40000 h, mttr: 6 h, cost: 150}

metrics:
  yearly: = cost + outage * 1 year * unavailability
objectives: [min yearly]
constraints: [downtime <= 1 min /year]
