# Real units, a chain by rules, gates, links, a tree and a deployment. All figures are invented.
format: 1
resources: [cost, cpu]
blocks:
  pumps: {count: 1..3, weibull: {shape: 2, scale: 3 year}, mttr: 1 d, cost: 4}
  pair: {count: 1..3, mtbf: 6000 h, mttr: 2 h, coverage: 98%, failover: 9 s, recovery: 5 min, cost: 3}
  trip: {kind: safety, count: 1..2, failure_rate: 1e-6 /h, diagnosed: 60%, proof_test: 1 year, mttr: 8 h, cost: 2}
  link:
    kind: markov
    state: {up: 2}
    rules:
      - {rate: up / 2000 h, then: {up: up - 1}}
      - {when: up < 2, rate: 1 / 6 h, then: {up: up + 1}}
    down: up == 0
  ring:
    kind: network
    blocks: {a: {availability: 0.99}, b: {count: 0..1, availability: 0.98, cost: 1}}
    junctions: [hub]
    links: [in -> hub, hub -> a -> out, hub -- b -- out]
  cooling: {kind: network, tree: cooling.dft}
  cloud:
    kind: deployment
    places:
      zone: {copies: 2, availability: 99.9%, room: {cpu: 4}, cost: 5}
    services:
      web: {count: 1..2, availability: 99.5%, cpu: 3, common: {availability: 99.999%, cost: 1}, cost: 1}
gates: {plant: pumps and pair and trip and cooling}
works: plant and cloud and (link or ring)
objectives: [min unavailability, min cost]
constraints: [cost <= 30]
