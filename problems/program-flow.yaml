# A program's reliability from its modules, before any failure is seen.
#
#   optarch evaluate program-flow.yaml --at 12min,1h,16h,1000h
#   optarch evaluate program-flow.yaml --json      each module's defects and share of the failures
format: 1
name: Novikov's six-module program
description: The modules and their figures are Novikov's example. The repair time is invented.
mission_time: 16 h

blocks:
  program:
    kind: program
    speed: 1e6 /s             # instructions
    defect_density: 0.001     # defects an instruction, unless a module gives its `defects`
    exposure: 5.5e-10         # the chance that a defect shows when its instruction is run
    recovery_time: 6 min      # after a fault, on average
    recovery_deadline: 12 min # a longer recovery is a failure
    mttr: 2 h
    modules:                  # control starts in the first; each `next` adds up to 1
      m1: {size: 80000, run_length: 1300, next: {m2: 1}}
      m2: {size: 3840, run_length: 100, next: {m3: 0.3, m4: 0.7}}
      m3: {size: 8000, run_length: 220, next: {m2: 1}}
      m4: {size: 4800, run_length: 100, next: {m2: 0.2, m5: 0.1, m6: 0.7}}
      m5: {size: 3520, run_length: 100, next: {m6: 1}}
      m6: {size: 35200, run_length: 1000, next: {m1: 1}}

objectives: [max reliability, max availability]
