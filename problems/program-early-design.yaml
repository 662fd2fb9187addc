# Novikov's early-design method: sizes and rates of calls are enough, with no flow of control.
#
#   optarch evaluate program-early-design.yaml --json
format: 1
name: A program before its flow is known
description: All figures are invented.
mission_time: 100 h

blocks:
  tracker:
    kind: program
    exposure: 4e-10           # the chance that a defect shows when its instruction is run
    arrivals: regular         # called by a timer; `poisson` for calls at random
    run_time: fixed
    mttr: 20 min
    modules:                  # size and run_length are in instructions
      filter:
        size: 12000
        run_length: 900
        calls: 50 /s
        defects: {lipaev: {branches: 1500}}     # 0.012 for each transfer of control
      guidance:
        size: 30000
        run_length: 2500
        calls: 10 /s
        defects: myers                          # 0.001 for each instruction
        exposure: 1e-10                         # tested more thoroughly than the rest
      logger:
        size: 5000
        run_length: 300
        calls: 20 /min
        defects:                                # from the counts of a static analyser
          halstead: {operators: 2600, operands: 2100, distinct_operators: 45, distinct_operands: 310}

objectives: [max reliability, max availability]
