# What to add to what you have. Owned units cost nothing, but still draw power.
#
#   optarch solve upgrade.yaml
#   optarch front upgrade.yaml
format: 1
name: Upgrading a service that is already running
description: All figures are invented.
resources: [cost, power]      # `owned` spares the first of these

blocks:
  region: {availability: 99.999%}
  servers:
    count: 1..6
    need: 80
    parts:
      - {name: old, owned: 2, capacity: 40, mtbf: 15000 h, mttr: 12 h, cost: 500, power: 300}
      - {name: large, capacity: 100, mtbf: 30000 h, mttr: 8 h, cost: 900, power: 350}
      - {name: small, capacity: 40, mtbf: 35000 h, mttr: 8 h, cost: 420, power: 140}
  database:
    count: [1, 3, 5]
    need: majority
    owned: 1
    availability: 99.8%
    cost: 300
    power: 100

objectives: [min cost, min unavailability]
constraints: [downtime <= 15 min /year, power <= 1200]

design: {servers: {old: 2}, database: 1}
