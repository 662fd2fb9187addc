# Software on hardware: how many replicas of each tier, and which of them share a host or a zone.
format: 1
name: Three tiers over three zones
description: All figures are invented.
resources: [cost, cpu]

blocks:
  region:
    kind: deployment
    places:                   # a place is paid for only if it is used
      zone: {copies: 3, mtbf: 2 year, mttr: 6 h, cost: 60}
      host: {copies: 2, in: zone, room: {cpu: 8}, mtbf: 1 year, mttr: 8 h, cost: 250}
    services:                 # a replica is down with its host and its zone
      web: {count: 1..3, cpu: 2, mtbf: 700 h, mttr: 10 min, cost: 20}
      app: {count: 2..4, need: 2, cpu: 3, mtbf: 1500 h, mttr: 15 min, cost: 70}
      db: {count: [1, 3, 5], need: majority, per_place: 1, cpu: 5, mtbf: 1 year, mttr: 1 h, cost: 300}

objectives: [min cost, min unavailability]
constraints: [availability >= 99.99%]
