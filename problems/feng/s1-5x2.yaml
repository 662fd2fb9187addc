# Figures from Feng, Chen, Che and Chu (2025), INFORMS Journal on Computing,
# doi 10.1287/ijoc.2024.0842, under the MIT licence. Published optimum: reliability 0.969804.
format: 1
name: Feng et al. (2025), system 1, instance ns5_nh2_m2_seed1
resources: [cost, weight]
blocks:
  net:
    kind: network
    paths: [[b1, b2], [b3, b4], [b1, b4, b5], [b2, b3, b5]]
    blocks:
      b1:
        count: 1..4
        parts:
          - {name: p1, reliability: 0.75, cost: 3.86, weight: 3.77}
          - {name: p2, reliability: 0.71, cost: 3.28, weight: 3.73}
      b2:
        count: 1..4
        parts:
          - {name: p1, reliability: 0.76, cost: 4.62, weight: 3.87}
          - {name: p2, reliability: 0.72, cost: 3.81, weight: 3.33}
      b3:
        count: 1..4
        parts:
          - {name: p1, reliability: 0.66, cost: 2.96, weight: 3.05}
          - {name: p2, reliability: 0.74, cost: 3.98, weight: 4.2}
      b4:
        count: 1..5
        parts:
          - {name: p1, reliability: 0.64, cost: 2.9, weight: 2.9}
          - {name: p2, reliability: 0.73, cost: 3.47, weight: 3.96}
      b5:
        count: 1..5
        parts:
          - {name: p1, reliability: 0.66, cost: 3.08, weight: 2.76}
          - {name: p2, reliability: 0.65, cost: 2.23, weight: 2.85}
objectives: [max reliability]
constraints: [cost <= 27.0, weight <= 29.0]
