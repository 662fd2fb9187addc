# Figures from Feng, Chen, Che and Chu (2025), INFORMS Journal on Computing,
# doi 10.1287/ijoc.2024.0842, under the MIT licence. Published optimum: reliability 0.962325.
format: 1
name: Feng et al. (2025), system 3, instance ns6_nh4_m2_seed1
resources: [cost, weight]
blocks:
  net:
    kind: network
    paths: [[b1, b2], [b3, b5], [b4, b5], [b1, b5, b6], [b2, b3, b6], [b2, b4, b6]]
    blocks:
      b1:
        count: 1..3
        parts:
          - {name: p1, reliability: 0.72, cost: 3.32, weight: 3.57}
          - {name: p2, reliability: 0.78, cost: 4.5, weight: 4.64}
          - {name: p3, reliability: 0.76, cost: 3.5, weight: 4.34}
          - {name: p4, reliability: 0.68, cost: 2.98, weight: 2.74}
      b2:
        count: 1..5
        parts:
          - {name: p1, reliability: 0.72, cost: 3.42, weight: 3.3}
          - {name: p2, reliability: 0.75, cost: 3.5, weight: 3.26}
          - {name: p3, reliability: 0.62, cost: 2.16, weight: 1.87}
          - {name: p4, reliability: 0.6, cost: 1.36, weight: 1.56}
      b3:
        count: 1..4
        parts:
          - {name: p1, reliability: 0.66, cost: 1.9, weight: 2.41}
          - {name: p2, reliability: 0.73, cost: 2.99, weight: 3.79}
          - {name: p3, reliability: 0.71, cost: 3.07, weight: 3.46}
          - {name: p4, reliability: 0.78, cost: 4.26, weight: 4.52}
      b4:
        count: 1..3
        parts:
          - {name: p1, reliability: 0.66, cost: 1.87, weight: 2.55}
          - {name: p2, reliability: 0.79, cost: 4.08, weight: 4.11}
          - {name: p3, reliability: 0.73, cost: 3.11, weight: 3.41}
          - {name: p4, reliability: 0.67, cost: 2.96, weight: 3.01}
      b5:
        count: 1..4
        parts:
          - {name: p1, reliability: 0.66, cost: 2.54, weight: 2.75}
          - {name: p2, reliability: 0.68, cost: 3.05, weight: 2.48}
          - {name: p3, reliability: 0.61, cost: 1.95, weight: 1.93}
          - {name: p4, reliability: 0.7, cost: 3.35, weight: 2.77}
      b6:
        count: 1..5
        parts:
          - {name: p1, reliability: 0.8, cost: 4.83, weight: 4.45}
          - {name: p2, reliability: 0.62, cost: 1.61, weight: 1.45}
          - {name: p3, reliability: 0.66, cost: 2.39, weight: 2.32}
          - {name: p4, reliability: 0.79, cost: 4.39, weight: 3.98}
objectives: [max reliability]
constraints: [cost <= 19.0, weight <= 20.0]
