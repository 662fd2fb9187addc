# Software on two levels, where a failure in one component may spread to others. Each component
# gets its own scheme. The availability of a layered block is a score for comparing designs, not a
# share of time.
format: 1
name: Layered application
description: All figures are invented.

blocks:
  application:
    kind: layered
    components:
      kernel:
        level: 1
        use_time: 100 h       # how long it is used
        access_time: 1 h      # these three add up to the time that a failure costs
        analysis_time: 2 h
        fix_time: 3 h
        propagates: {driver: 0.5, planner: 0.2}    # the chance that its failure reaches each
        voter: {reliability: 0.9999, cost: 6}      # the rest is as in a software block
        acceptance_test: {reliability: 0.995, cost: 3}
        versions:
          - {name: rtos, reliability: 0.99, cost: 16}
          - {name: linux, reliability: 0.97, cost: 10}
          - {name: bare, reliability: 0.95, cost: 7}
      driver:
        level: 1
        use_probability: 0.5  # the chance that a run uses it
        use_time: 50 h
        access_time: 30 min
        analysis_time: 90 min
        fix_time: 2 h
        propagates: {planner: 0.1}
        voter: {reliability: 0.999, cost: 2}
        versions:
          - {name: vendor, reliability: 0.96, cost: 5}
          - {name: own, reliability: 0.92, cost: 4}
      planner:
        level: 2
        use_probability: 0.5
        use_time: 20 h
        access_time: 2 h
        analysis_time: 3 h
        fix_time: 5 h
        acceptance_test: {reliability: 0.99, cost: 2}
        versions:
          - {name: search, reliability: 0.97, cost: 11}
          - {name: rules, reliability: 0.94, cost: 8}

objectives: [max availability, min cost]
constraints: [reliability >= 0.95, cost <= 60]
