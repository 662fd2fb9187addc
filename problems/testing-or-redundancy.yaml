format: 1
name: Testing or redundancy
description: >-
  Is the budget better spent on more testing of the version in hand, or on a second version in a
  recovery block? The first version's failure rate comes from its test log. All figures are invented.
mission_time: 2 h
blocks:
  autopilot:
    kind: choice                 # one option for each amount of further testing
    options:
      release-now:
        kind: software
        acceptance_test: &check {reliability: 0.9998, cost: 30}
        versions:
          - name: primary
            failure_log: {file: testing-or-redundancy.csv, end: 2000 h}
            cost: 0              # already written
          - &second {name: second, failure_rate: 0.01 /h, cost: 150}
      test-800-h:
        kind: software
        acceptance_test: *check
        versions:
          - name: primary
            failure_log: {file: testing-or-redundancy.csv, end: 2000 h, extra_testing: 800 h}
            cost: 80
          - *second
      test-1600-h:
        kind: software
        acceptance_test: *check
        versions:
          - name: primary
            failure_log: {file: testing-or-redundancy.csv, end: 2000 h, extra_testing: 1600 h}
            cost: 160
          - *second
objectives: [max reliability, min cost]
constraints: [cost <= 300]
