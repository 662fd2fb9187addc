# What a pool can do: capacities, k-out-of-n, common cause, and a supply that is sized by what the
# rest of the design draws.
format: 1
name: Server rack
description: All figures are invented.
resources: [cost, power]
mission_time: 1 year          # reliability is the chance of no failure in this time, unrepaired

blocks:
  supply:
    need: [power, 40]         # the design's total power, and 40 W to spare
    count: 1..5
    parts:                    # up while the capacities of the working units reach the need
      - {name: 300 W, capacity: 300, mtbf: 300000 h, mttr: 1 d, cost: 70}
      - {name: 750 W, capacity: 750, mtbf: 200000 h, mttr: 1 d, cost: 150}

  servers:
    need: 2                   # two of them must work
    count: 2..5
    parts:
      - {name: new, mtbf: 90000 h, mttr: 8 h, cost: 900, power: 160}
      - {name: used, count: 0..2, mtbf: 35000 h, mttr: 12 h, cost: 350, power: 220}

  fans:
    need: 3
    count: 3..7
    mix: false                # all of one type
    parts:
      - {name: sleeve, failure_rate: 0.08 /year, mttr: 30 min, cost: 6, power: 4}
      - {name: ball, failure_rate: 0.03 /year, mttr: 30 min, cost: 14, power: 5}

  disks:
    count: 1..4
    common_cause: 5%          # this share of failures takes out every disk at once
    parts:
      - {name: hdd, mtbf: 700000 h, mttr: 20 h, cost: 55, power: 8}
      - {name: ssd, mtbf: 1500000 h, mttr: 4 h, cost: 130, power: 3}

objectives: [max reliability, min cost]
constraints: [availability >= 0.99999, cost <= 4500]
