# Redundancy allocation with cold spares, gamma lives and an imperfect switch, after Coit (2001).
# The figures are recalled, not quoted. They give the optimum that is recalled with them, 0.9863.
#
#   optarch solve coit.yaml
format: 1
name: Cold standby, after Coit (2001)
resources: [cost, weight]
mission_time: 100 h
blocks:
  S1:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S1_1, gamma: {shape: 2, scale: = 1 h / 0.00532}, cost: 1, weight: 3}
      - {name: S1_2, gamma: {shape: 1, scale: = 1 h / 0.000726}, cost: 1, weight: 4}
      - {name: S1_3, gamma: {shape: 2, scale: = 1 h / 0.00499}, cost: 2, weight: 2}
      - {name: S1_4, gamma: {shape: 3, scale: = 1 h / 0.00818}, cost: 2, weight: 5}
  S2:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S2_1, gamma: {shape: 3, scale: = 1 h / 0.00818}, cost: 2, weight: 8}
      - {name: S2_2, gamma: {shape: 1, scale: = 1 h / 0.000619}, cost: 1, weight: 10}
      - {name: S2_3, gamma: {shape: 2, scale: = 1 h / 0.00431}, cost: 1, weight: 9}
  S3:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S3_1, gamma: {shape: 3, scale: = 1 h / 0.0133}, cost: 2, weight: 7}
      - {name: S3_2, gamma: {shape: 3, scale: = 1 h / 0.011}, cost: 3, weight: 5}
      - {name: S3_3, gamma: {shape: 3, scale: = 1 h / 0.0124}, cost: 1, weight: 6}
      - {name: S3_4, gamma: {shape: 2, scale: = 1 h / 0.00466}, cost: 4, weight: 4}
  S4:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S4_1, gamma: {shape: 2, scale: = 1 h / 0.00741}, cost: 3, weight: 5}
      - {name: S4_2, gamma: {shape: 3, scale: = 1 h / 0.0124}, cost: 4, weight: 6}
      - {name: S4_3, gamma: {shape: 2, scale: = 1 h / 0.00683}, cost: 5, weight: 4}
  S5:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S5_1, gamma: {shape: 1, scale: = 1 h / 0.000619}, cost: 2, weight: 4}
      - {name: S5_2, gamma: {shape: 2, scale: = 1 h / 0.00431}, cost: 2, weight: 3}
      - {name: S5_3, gamma: {shape: 3, scale: = 1 h / 0.00818}, cost: 3, weight: 5}
  S6:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S6_1, gamma: {shape: 3, scale: = 1 h / 0.00436}, cost: 3, weight: 5}
      - {name: S6_2, gamma: {shape: 3, scale: = 1 h / 0.00567}, cost: 3, weight: 4}
      - {name: S6_3, gamma: {shape: 2, scale: = 1 h / 0.00268}, cost: 2, weight: 5}
      - {name: S6_4, gamma: {shape: 1, scale: = 1 h / 0.000408}, cost: 2, weight: 4}
  S7:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S7_1, gamma: {shape: 3, scale: = 1 h / 0.0105}, cost: 4, weight: 7}
      - {name: S7_2, gamma: {shape: 2, scale: = 1 h / 0.00466}, cost: 4, weight: 8}
      - {name: S7_3, gamma: {shape: 2, scale: = 1 h / 0.00394}, cost: 5, weight: 9}
  S8:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S8_1, gamma: {shape: 3, scale: = 1 h / 0.015}, cost: 3, weight: 4}
      - {name: S8_2, gamma: {shape: 1, scale: = 1 h / 0.00105}, cost: 5, weight: 7}
      - {name: S8_3, gamma: {shape: 3, scale: = 1 h / 0.0105}, cost: 6, weight: 6}
  S9:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S9_1, gamma: {shape: 2, scale: = 1 h / 0.00268}, cost: 2, weight: 8}
      - {name: S9_2, gamma: {shape: 1, scale: = 1 h / 0.000101}, cost: 3, weight: 9}
      - {name: S9_3, gamma: {shape: 1, scale: = 1 h / 0.000408}, cost: 4, weight: 7}
      - {name: S9_4, gamma: {shape: 1, scale: = 1 h / 0.000943}, cost: 3, weight: 8}
  S10:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S10_1, gamma: {shape: 3, scale: = 1 h / 0.0141}, cost: 4, weight: 6}
      - {name: S10_2, gamma: {shape: 2, scale: = 1 h / 0.00683}, cost: 4, weight: 5}
      - {name: S10_3, gamma: {shape: 1, scale: = 1 h / 0.00105}, cost: 5, weight: 6}
  S11:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S11_1, gamma: {shape: 2, scale: = 1 h / 0.00394}, cost: 3, weight: 5}
      - {name: S11_2, gamma: {shape: 2, scale: = 1 h / 0.00355}, cost: 4, weight: 6}
      - {name: S11_3, gamma: {shape: 2, scale: = 1 h / 0.00314}, cost: 5, weight: 6}
  S12:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S12_1, gamma: {shape: 1, scale: = 1 h / 0.00236}, cost: 2, weight: 4}
      - {name: S12_2, gamma: {shape: 2, scale: = 1 h / 0.00769}, cost: 3, weight: 5}
      - {name: S12_3, gamma: {shape: 3, scale: = 1 h / 0.0133}, cost: 4, weight: 6}
      - {name: S12_4, gamma: {shape: 3, scale: = 1 h / 0.011}, cost: 5, weight: 7}
  S13:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S13_1, gamma: {shape: 2, scale: = 1 h / 0.00215}, cost: 2, weight: 5}
      - {name: S13_2, gamma: {shape: 3, scale: = 1 h / 0.00436}, cost: 3, weight: 5}
      - {name: S13_3, gamma: {shape: 3, scale: = 1 h / 0.00665}, cost: 2, weight: 6}
  S14:
    count: 1..6
    mix: false
    dormancy: 0
    switch: 0.99
    parts:
      - {name: S14_1, gamma: {shape: 3, scale: = 1 h / 0.011}, cost: 4, weight: 6}
      - {name: S14_2, gamma: {shape: 1, scale: = 1 h / 0.000834}, cost: 4, weight: 7}
      - {name: S14_3, gamma: {shape: 2, scale: = 1 h / 0.00355}, cost: 5, weight: 6}
      - {name: S14_4, gamma: {shape: 3, scale: = 1 h / 0.00436}, cost: 6, weight: 9}
objectives: [max reliability]
constraints: [cost <= 130, weight <= 170]
