# The least cost over five years, with the price of downtime and the service contract in it.
#
#   optarch solve five-year-cost.yaml
#   optarch sweep five-year-cost.yaml --vary loss=10..100000 --out sweep.png
name: Five-year cost of an order system
description: All figures are invented.
resources: [capex, opex]      # paid once, and paid each year

parameters:
  years: 5
  loss: 9000 /h               # what an hour of downtime costs

decide:
  contract:
    next_day: {mttr: 30 h, fee: 0}
    same_day: {mttr: 8 h, fee: 450}
    on_site: {mttr: 2 h, fee: 1900}

blocks:
  servers:
    count: 2..5
    need: 2
    parts:
      - {name: tower, mtbf: 18000 h, mttr: = contract.mttr, capex: 1700, opex: 380}
      - {name: rack, mtbf: 42000 h, mttr: = contract.mttr, capex: 2600, opex: 240}
  storage: {count: 1..3, mtbf: 90000 h, mttr: = contract.mttr + 6 h, capex: 3100, opex: 150}
  switches: {count: 1..2, mtbf: 140000 h, mttr: = contract.mttr, capex: 800, opex: 30}

metrics:
  lost: = loss * years * 1 year * unavailability
  total: = capex + years * (opex + contract.fee) + lost
objectives: [min total]
constraints: [downtime <= 2 h /year]
