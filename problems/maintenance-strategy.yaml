# What to do about software failures when fixes bring defects of their own. The strategies are those
# of Kharchenko, Odarushchenko et al.
#
#   optarch solve maintenance-strategy.yaml       the cheapest that meets the target
#   optarch front maintenance-strategy.yaml --constraint "availability >= 0.9"
#   optarch evaluate maintenance-strategy.yaml --at 1d,30d,1year,10year
format: 1
name: Restart, fix or re-engineer
description: All figures are invented.

blocks:
  system:
    kind: choice
    options:
      restart:                # nothing is fixed, so the failure rate stays as it is
        kind: maintained
        service_life: 10 year # availability is the mean over this time
        hardware: &hardware {failure_rate: 2e-5 /h, mttr: 4 h}
        interaction: &interaction {failure_rate: 1e-5 /h, mttr: 1 h}   # operators, attacks, power
        software:
          initial_mtbf: 40 h  # Musa's law: 60 defects at first and 4,000 hours of testing
          defects: 60         # leave 11 defects, and a failure every 212 hours
          test_time: 4000 h
          mttr: 45 min
        cost: 10
      hasty-fixes:            # each fix adds more than it removes, and the system decays
        kind: maintained
        service_life: 10 year
        hardware: *hardware
        interaction: *interaction
        software: {initial_mtbf: 40 h, defects: 60, test_time: 4000 h, mttr: 2 h}
        removed_per_fix: 1 defect
        added_per_fix: 1.05 defects
        cost: 40
      verified-fixes:         # a fix takes longer, but brings few secondary defects
        kind: maintained
        service_life: 10 year
        hardware: *hardware
        interaction: *interaction
        software: {initial_mtbf: 40 h, defects: 60, test_time: 4000 h, mttr: 4 h}
        removed_per_fix: 1 defect
        added_per_fix: 0.2 defects
        cost: 90
      re-engineering:         # a better program, here given by rates in place of defects
        kind: maintained
        service_life: 10 year
        hardware: *hardware
        interaction: *interaction
        software: {failure_rate: 3e-4 /h, mttr: 4 h}
        removed_per_fix: 1e-4 /h
        added_per_fix: 2e-5 /h
        cost: 400

objectives: [min cost, max availability]
constraints: [availability >= 0.999]

design:
  system: {hasty-fixes: {}}
