# A network that is neither series nor parallel.
#
#        a ---+--- b
#   in -<     e     >- out
#        c ---+--- d
format: 1
name: Bridge network
description: All figures are invented.
resources: [cost, weight]

blocks:
  links:
    kind: network
    # It is up when every block on one of these paths is.
    paths: [[a, b], [c, d], [a, e, d], [c, e, b]]
    blocks:                   # of any kind; here, pools
      a: {count: 1..3, parts: [{name: link, reliability: 0.70, cost: 2, weight: 5}]}
      b: {count: 1..3, parts: [{name: link, reliability: 0.85, cost: 3, weight: 4}]}
      c:
        count: 1..3
        parts:
          - {name: link, reliability: 0.75, cost: 2, weight: 6}
          - {name: light, reliability: 0.72, cost: 4, weight: 2}
      d: {count: 1..3, parts: [{name: link, reliability: 0.80, cost: 3, weight: 3}]}
      e: {count: 1..3, parts: [{name: link, reliability: 0.90, cost: 1, weight: 4}]}

objectives: [max reliability, min cost]
constraints: [weight <= 40]
