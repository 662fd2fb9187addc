format: 1
name: Small
description: All figures are invented.
mission_time: 30 d
blocks:
  servers: {count: 1..4, parts: parts.csv}
  fans: {count: 1..4, parts: [{name: fan, mtbf: 9000 h, mttr: 2 h, cost: 1, error_factor: 2}]}
objectives: [max availability, min cost]
constraints: [cost <= 20, reliability >= 0.5]
design: {servers: {old: 1}, fans: {fan: 1}}
