# Figures from Feng, Chen, Che and Chu (2025), INFORMS Journal on Computing,
# doi 10.1287/ijoc.2024.0842, under the MIT licence. Published optimum: reliability 0.982698.
format: 1
name: Feng et al. (2025), system 5, instance ns7_nh3_m2_seed2
resources: [cost, weight]
blocks:
  net:
    kind: network
    paths: [[b2, b7], [b1, b3, b7], [b1, b4, b6], [b2, b5, b6], [b1, b3, b5, b6], [b1, b4, b5, b7], [b2, b3, b4, b6]]
    blocks:
      b1:
        count: 1..7
        parts:
          - {name: p1, reliability: 0.61, cost: 1.86, weight: 2.36}
          - {name: p2, reliability: 0.71, cost: 3.5, weight: 2.91}
          - {name: p3, reliability: 0.67, cost: 3.04, weight: 3.13}
      b2:
        count: 1..6
        parts:
          - {name: p1, reliability: 0.75, cost: 3.84, weight: 3.82}
          - {name: p2, reliability: 0.73, cost: 3.42, weight: 3.46}
          - {name: p3, reliability: 0.64, cost: 2.04, weight: 2.68}
      b3:
        count: 1..5
        parts:
          - {name: p1, reliability: 0.76, cost: 3.89, weight: 4.31}
          - {name: p2, reliability: 0.72, cost: 3.76, weight: 3.99}
          - {name: p3, reliability: 0.69, cost: 3.22, weight: 3.07}
      b4:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.63, cost: 2.02, weight: 2.23}
          - {name: p2, reliability: 0.7, cost: 3.0, weight: 3.34}
          - {name: p3, reliability: 0.78, cost: 4.5, weight: 4.47}
      b5:
        count: 1..7
        parts:
          - {name: p1, reliability: 0.76, cost: 3.88, weight: 4.3}
          - {name: p2, reliability: 0.65, cost: 2.13, weight: 2.6}
          - {name: p3, reliability: 0.66, cost: 2.57, weight: 2.98}
      b6:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.62, cost: 1.92, weight: 2.21}
          - {name: p2, reliability: 0.7, cost: 2.93, weight: 3.05}
          - {name: p3, reliability: 0.75, cost: 4.2, weight: 3.86}
      b7:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.69, cost: 3.07, weight: 3.45}
          - {name: p2, reliability: 0.74, cost: 3.7, weight: 3.89}
          - {name: p3, reliability: 0.6, cost: 1.32, weight: 2.17}
objectives: [max reliability]
constraints: [cost <= 29.0, weight <= 33.0]
