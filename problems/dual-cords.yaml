# Places that need others: a server with two cords runs while either feed does.
format: 1
name: Dual-corded servers
description: All figures are invented.

blocks:
  hall:
    kind: deployment
    places:                   # a feed is bought with the first server that names it
      mains: {mtbf: 3 year, mttr: 4 h, cost: 1800}
      battery: {mtbf: 8 year, mttr: 12 h, cost: 3200}
      on_mains: {copies: 3, needs: mains, mtbf: 5 year, mttr: 1 d, cost: 900}
      on_battery: {copies: 3, needs: battery, mtbf: 5 year, mttr: 1 d, cost: 900}
      dual: {copies: 3, needs: mains or battery, mtbf: 4 year, mttr: 1 d, cost: 1150}
    services:                 # they run on any place that no other is in or needs
      store: {count: 2..4, need: 2, per_place: 1, mtbf: 3000 h, mttr: 15 min, cost: 50}
      queue: {count: 1..2, per_place: 1, mtbf: 5000 h, mttr: 5 min, cost: 20}

objectives: [min unavailability, min cost]
constraints: [cost <= 9000]
