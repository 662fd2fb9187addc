# One version on three lanes is not three versions: its design faults strike every lane at once.
format: 1
name: Diverse versions on flight lanes
description: All figures are invented.
resources: [cost, load]
mission_time: 12 h

blocks:
  computer:
    kind: deployment
    places:
      lane: {copies: 4, room: {load: 100}, failure_rate: 20 FPMH, cost: 1200}
    services:
      control:
        count: [1, 3, 5]
        need: majority
        parts:                # `common` is paid once, and all replicas of the part fail with it
          - {name: ada, load: 55, common: {failure_rate: 0.5 FPMH, cost: 1100}}
          - {name: c, load: 40, common: {failure_rate: 4 FPMH, cost: 400}}
          - {name: generated, load: 65, common: {failure_rate: 2 FPMH, cost: 650}}
      monitor: {count: 1..3, load: 30, failure_rate: 5 FPMH, cost: 40}

objectives: [min unreliability, min cost]
constraints: [cost <= 6500]
