# Figures from Feng, Chen, Che and Chu (2025), INFORMS Journal on Computing,
# doi 10.1287/ijoc.2024.0842, under the MIT licence. Published optimum: reliability 0.973101.
format: 1
name: Feng et al. (2025), system 1, instance ns5_nh4_m2_seed1
resources: [cost, weight]
blocks:
  net:
    kind: network
    paths: [[b1, b2], [b3, b4], [b1, b4, b5], [b2, b3, b5]]
    blocks:
      b1:
        count: 1..6
        parts:
          - {name: p1, reliability: 0.67, cost: 2.77, weight: 2.9}
          - {name: p2, reliability: 0.71, cost: 3.25, weight: 2.69}
          - {name: p3, reliability: 0.78, cost: 4.19, weight: 4.41}
          - {name: p4, reliability: 0.61, cost: 1.12, weight: 1.59}
      b2:
        count: 1..5
        parts:
          - {name: p1, reliability: 0.69, cost: 3.1, weight: 2.52}
          - {name: p2, reliability: 0.67, cost: 2.5, weight: 2.23}
          - {name: p3, reliability: 0.66, cost: 1.98, weight: 2.31}
          - {name: p4, reliability: 0.77, cost: 4.46, weight: 4.49}
      b3:
        count: 1..3
        parts:
          - {name: p1, reliability: 0.78, cost: 4.7, weight: 4.72}
          - {name: p2, reliability: 0.75, cost: 4.08, weight: 4.03}
          - {name: p3, reliability: 0.77, cost: 4.5, weight: 3.85}
          - {name: p4, reliability: 0.77, cost: 4.46, weight: 4.05}
      b4:
        count: 1..3
        parts:
          - {name: p1, reliability: 0.71, cost: 3.48, weight: 3.43}
          - {name: p2, reliability: 0.79, cost: 4.33, weight: 4.49}
          - {name: p3, reliability: 0.73, cost: 3.55, weight: 3.52}
          - {name: p4, reliability: 0.78, cost: 3.9, weight: 4.47}
      b5:
        count: 1..5
        parts:
          - {name: p1, reliability: 0.66, cost: 2.0, weight: 1.96}
          - {name: p2, reliability: 0.68, cost: 2.32, weight: 3.14}
          - {name: p3, reliability: 0.66, cost: 2.96, weight: 2.28}
          - {name: p4, reliability: 0.76, cost: 3.52, weight: 4.35}
objectives: [max reliability]
constraints: [cost <= 21.0, weight <= 22.0]
