# Three servers on two power feeds. Each feed is one block, however often it is named.
format: 1
name: A rack with A and B feeds
description: All figures are invented.

blocks:
  mains: {mtbf: 4000 h, mttr: 2 h}
  generator: {count: 0..2, mtbf: 1500 h, mttr: 12 h, cost: 18000}
  feed_a: {mtbf: 200000 h, mttr: 6 h, cost: 9000}
  feed_b: {count: 0..1, mtbf: 200000 h, mttr: 6 h, cost: 9000}
  left: {count: 1..2, mtbf: 45000 h, mttr: 10 h, cost: 4000}
  right: {count: 0..2, mtbf: 45000 h, mttr: 10 h, cost: 4000}
  dual: {count: 0..2, mtbf: 45000 h, mttr: 10 h, cost: 4600}   # it has two cords

gates:
  power: mains or generator
  a: power and feed_a
  b: power and feed_b
works: atleast(2, left and a, right and b, dual and (a or b))

objectives: [min cost, max availability]
constraints: [downtime <= 3 min /year, faults_tolerated >= 1]
