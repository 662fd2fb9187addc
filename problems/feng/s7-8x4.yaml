# Figures from Feng, Chen, Che and Chu (2025), INFORMS Journal on Computing,
# doi 10.1287/ijoc.2024.0842, under the MIT licence. Published optimum: reliability 0.998734.
format: 1
name: Feng et al. (2025), system 7, instance ns8_nh4_m2_seed2
resources: [cost, weight]
blocks:
  net:
    kind: network
    paths: [[b1, b6], [b2, b7], [b3, b8], [b1, b4, b7], [b2, b4, b6], [b2, b5, b8], [b3, b5, b7], [b1, b4, b5, b8], [b3, b4, b5, b6]]
    blocks:
      b1:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.63, cost: 3.08, weight: 2.86}
          - {name: p2, reliability: 0.67, cost: 2.29, weight: 3.68}
          - {name: p3, reliability: 0.64, cost: 4.64, weight: 2.13}
          - {name: p4, reliability: 0.64, cost: 4.68, weight: 3.68}
      b2:
        count: 1..7
        parts:
          - {name: p1, reliability: 0.73, cost: 3.12, weight: 3.68}
          - {name: p2, reliability: 0.65, cost: 2.6, weight: 4.05}
          - {name: p3, reliability: 0.72, cost: 3.77, weight: 2.97}
          - {name: p4, reliability: 0.62, cost: 3.16, weight: 2.09}
      b3:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.78, cost: 4.1, weight: 3.2}
          - {name: p2, reliability: 0.61, cost: 3.93, weight: 2.9}
          - {name: p3, reliability: 0.79, cost: 2.61, weight: 2.78}
          - {name: p4, reliability: 0.66, cost: 2.49, weight: 3.84}
      b4:
        count: 1..6
        parts:
          - {name: p1, reliability: 0.71, cost: 4.81, weight: 4.25}
          - {name: p2, reliability: 0.75, cost: 3.76, weight: 3.31}
          - {name: p3, reliability: 0.73, cost: 4.06, weight: 4.78}
          - {name: p4, reliability: 0.74, cost: 3.57, weight: 3.42}
      b5:
        count: 1..7
        parts:
          - {name: p1, reliability: 0.78, cost: 4.72, weight: 3.0}
          - {name: p2, reliability: 0.77, cost: 2.62, weight: 3.92}
          - {name: p3, reliability: 0.62, cost: 4.8, weight: 4.13}
          - {name: p4, reliability: 0.68, cost: 3.0, weight: 2.92}
      b6:
        count: 1..7
        parts:
          - {name: p1, reliability: 0.66, cost: 4.78, weight: 4.16}
          - {name: p2, reliability: 0.63, cost: 2.05, weight: 3.82}
          - {name: p3, reliability: 0.8, cost: 2.88, weight: 4.24}
          - {name: p4, reliability: 0.61, cost: 3.85, weight: 3.08}
      b7:
        count: 1..9
        parts:
          - {name: p1, reliability: 0.61, cost: 2.19, weight: 4.75}
          - {name: p2, reliability: 0.64, cost: 3.39, weight: 3.11}
          - {name: p3, reliability: 0.71, cost: 3.35, weight: 2.19}
          - {name: p4, reliability: 0.79, cost: 3.81, weight: 3.79}
      b8:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.75, cost: 3.93, weight: 2.58}
          - {name: p2, reliability: 0.69, cost: 4.73, weight: 2.94}
          - {name: p3, reliability: 0.76, cost: 4.39, weight: 3.67}
          - {name: p4, reliability: 0.79, cost: 2.03, weight: 3.99}
objectives: [max reliability]
constraints: [cost <= 38.0, weight <= 41.0]
