# Six kinds of block in one system: a control centre that steers a regional grid.
# The software loads the computer, the computer draws power, and the supply must cover it.
#
#   optarch report regional-control-centre.yaml --out review.html
format: 1
name: Regional control centre
description: All figures are invented.
resources: [cost, load, power]

blocks:
  mains:
    kind: markov              # nothing to decide here, but it bounds what the rest can reach
    cost: 9000
    down: [dark]
    transitions:              # from, to, rate
      - [grid, generator, 2 /year]
      - [grid, dark, 0.004 /year]           # the generator fails to start
      - [generator, grid, 0.5 /h]
      - [generator, dark, 0.001 /h]
      - [dark, grid, 1 /h]

  supply:
    need: [power, 150]
    count: 1..4
    parts:
      - {name: 400 W, capacity: 400, mtbf: 120000 h, mttr: 6 h, cost: 450}
      - {name: 900 W, capacity: 900, mtbf: 100000 h, mttr: 6 h, cost: 950}

  computer:
    kind: choice              # the design takes, and pays for, one of the options
    options:
      duplex:
        kind: duplex
        request_rate: 60 /s
        service_time: 10 ms
        processors: [{name: server, mtbf: 15000 h, mttr: 24 h, cost: 2600, power: 140}]
        memories: [{name: store, mtbf: 40000 h, mttr: 12 h, cost: 700, power: 25}]
        switches: [{name: switch, slowdown: 1.3, mtbf: 200000 h, mttr: 4 h, cost: 500, power: 15}]
      cluster:
        kind: multiprocessor
        demand: load
        buses: {name: backplane, count: 1..3, mtbf: 300000 h, mttr: 4 h, cost: 600, power: 20}
        processors:
          - {name: blade, count: 1..8, speed: 50, bus_share: 0.15, mtbf: 40000 h, mttr: 8 h,
             cost: 1100, power: 70}

  telecoms:
    kind: network             # either line, through its own router or across the link to the other
    paths: [[fibre, east], [radio, west], [fibre, link, west], [radio, link, east]]
    blocks:
      fibre: {count: 1..2, parts: [{name: line, mtbf: 9000 h, mttr: 14 h, cost: 2400}]}
      radio: {count: 1..2, parts: [{name: line, mtbf: 4000 h, mttr: 5 h, cost: 1500, power: 40}]}
      east: &router
        count: 1..2
        parts: [{name: router, mtbf: 30000 h, mttr: 24 h, cost: 800, power: 30}]
      west: *router           # YAML's alias: the same keys again
      link: {count: 0..1, parts: [{name: cable, mtbf: 500000 h, mttr: 2 h, cost: 150}]}

  dispatch:
    kind: software
    schemes: [single, majority, rb]
    common_fault: 2e-7
    voter: {failure_probability: 1e-7, cost: 900, load: 4}
    acceptance_test: {reliability: 0.999, cost: 1200, load: 6}
    versions:
      - {name: certified, reliability: 0.99995, cost: 7000, load: 45}
      - {name: product, reliability: 0.9997, cost: 3000, load: 35}
      - {name: legacy, reliability: 0.999, cost: 800, load: 50}

objectives: [min cost, max availability]
constraints: [availability >= 0.999997, power <= 900]

design:
  supply: {900 W: 2}
  computer: {duplex: {processor: server, memory: store, switch: switch}}
  telecoms: {fibre: {line: 1}, radio: {line: 1}, east: {router: 1}, west: {router: 1}, link: {}}
  dispatch: {scheme: single, versions: [certified]}
