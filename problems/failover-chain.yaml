# Your own Markov chains, for behaviour that no other kind has.
# A chain has nothing to decide, so a `choice` compares two of them.
#
#   optarch front failover-chain.yaml
#   optarch evaluate failover-chain.yaml --at 1h,1d,1year
format: 1
name: Database failover, by hand or automatic
description: All figures are invented.
mission_time: 1 year

blocks:
  database:
    kind: choice
    options:
      by-hand:
        kind: markov
        cost: 20
        down: [paging, none]
        transitions:          # from, to, rate; or the path of a table with those columns
          - [two, paging, 2 /year]       # the first state named is the start; the primary fails
          - [paging, one, 2 /h]          # an operator takes half an hour: the rate is 1 / mean time
          - [two, one, 2 /year]          # the standby fails
          - [one, two, 0.25 /h]
          - [one, none, 2 /year]
          - [none, one, 0.25 /h]
      automatic:
        kind: markov
        cost: 32
        down: [split-brain, none]        # a switch-over of seconds counts as up
        transitions:
          - [two, switching, 2 /year]
          - [switching, one, 0.99 /s]    # rates from seconds to years cost no precision
          - [switching, split-brain, 0.01 /s]   # one switch-over in a hundred goes wrong
          - [split-brain, two, 2 /d]
          - [two, one, 2 /year]
          - [one, two, 0.25 /h]
          - [one, none, 2 /year]
          - [none, one, 0.25 /h]

objectives: [max availability, min cost]
constraints: [reliability >= 0.1]

design:
  database: {by-hand: {}}
