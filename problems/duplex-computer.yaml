# Two computers that share the load (Bogatyrev et al.).
#
#   processor --- memory
#          \       /
#           switch           lets a processor use the other half's memory, more slowly
#          /       \
#   processor --- memory
#
#   optarch front duplex-computer.yaml
format: 1
name: Duplex computer with load sharing
description: >-
  The rates of the standard parts and of the switches are those of Bogatyrev et al. The other parts
  and all costs are invented.
mission_time: 1 year
mission_repair: true          # the repairer also works during the mission

blocks:
  pair:
    kind: duplex              # a design buys two processors, two memories and one switch
    request_rate: 0.5 /s      # with the service time, this keeps half of one computer busy
    service_time: 1 s
    split: best               # how requests are shared while one memory is down; or 0 to 1
    processors:
      - {name: standard, failure_rate: 1e-4 /h, mttr: 2 h, cost: 10}
      - {name: rugged, failure_rate: 3e-5 /h, mttr: 2 h, cost: 24}
    memories:
      - {name: standard, failure_rate: 3e-4 /h, mttr: 2 h, cost: 4}
      - {name: ecc, failure_rate: 6e-5 /h, mttr: 2 h, cost: 7}
    switches:                 # a request takes `slowdown` times as long through the switch
      - {name: crossbar, slowdown: 1, failure_rate: 2e-4 /h, mttr: 2 h, cost: 5}
      - {name: bridge, slowdown: 1.5, failure_rate: 2e-4 /h, mttr: 2 h, cost: 3}
      - {name: serial, slowdown: 2, failure_rate: 2e-4 /h, mttr: 2 h, cost: 1}

# Availability cannot tell these switches apart. Efficiency can: it weights each state by its speed.
objectives: [max efficiency, min cost]
constraints: [reliability >= 0.99]

design:
  pair: {processor: standard, memory: standard, switch: serial}
