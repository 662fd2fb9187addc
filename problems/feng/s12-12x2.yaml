# Figures from Feng, Chen, Che and Chu (2025), INFORMS Journal on Computing,
# doi 10.1287/ijoc.2024.0842, under the MIT licence. Published optimum: reliability 0.947777.
format: 1
name: Feng et al. (2025), system 12, instance ns12_nh2_m2_seed2
resources: [cost, weight]
blocks:
  net:
    kind: network
    paths: [[b1, b6, b11], [b1, b6, b10, b12], [b2, b3, b9, b12], [b1, b4, b5, b9, b12], [b2, b3, b7, b8, b11], [b2, b3, b9, b10, b11], [b1, b4, b5, b7, b8, b11], [b1, b4, b5, b9, b10, b11], [b1, b6, b7, b8, b9, b12], [b2, b3, b4, b5, b6, b11], [b2, b3, b7, b8, b10, b12], [b1, b4, b5, b7, b8, b10, b12], [b2, b3, b4, b5, b6, b10, b12]]
    blocks:
      b1:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.59, cost: 1.62, weight: 2.38}
          - {name: p2, reliability: 0.7, cost: 4.17, weight: 2.96}
      b2:
        count: 1..9
        parts:
          - {name: p1, reliability: 0.73, cost: 4.14, weight: 2.85}
          - {name: p2, reliability: 0.74, cost: 1.41, weight: 1.95}
      b3:
        count: 1..10
        parts:
          - {name: p1, reliability: 0.74, cost: 3.01, weight: 1.43}
          - {name: p2, reliability: 0.74, cost: 1.73, weight: 2.53}
      b4:
        count: 1..6
        parts:
          - {name: p1, reliability: 0.67, cost: 2.08, weight: 3.35}
          - {name: p2, reliability: 0.71, cost: 3.73, weight: 3.71}
      b5:
        count: 1..6
        parts:
          - {name: p1, reliability: 0.76, cost: 3.8, weight: 3.01}
          - {name: p2, reliability: 0.57, cost: 2.68, weight: 3.45}
      b6:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.74, cost: 1.84, weight: 2.89}
          - {name: p2, reliability: 0.76, cost: 1.35, weight: 2.33}
      b7:
        count: 1..10
        parts:
          - {name: p1, reliability: 0.6, cost: 1.71, weight: 3.02}
          - {name: p2, reliability: 0.77, cost: 3.31, weight: 1.27}
      b8:
        count: 1..7
        parts:
          - {name: p1, reliability: 0.72, cost: 2.61, weight: 3.08}
          - {name: p2, reliability: 0.65, cost: 2.44, weight: 1.36}
      b9:
        count: 1..6
        parts:
          - {name: p1, reliability: 0.73, cost: 4.23, weight: 1.76}
          - {name: p2, reliability: 0.68, cost: 2.8, weight: 2.83}
      b10:
        count: 1..6
        parts:
          - {name: p1, reliability: 0.7, cost: 2.56, weight: 3.06}
          - {name: p2, reliability: 0.74, cost: 2.36, weight: 2.84}
      b11:
        count: 1..5
        parts:
          - {name: p1, reliability: 0.59, cost: 2.44, weight: 3.41}
          - {name: p2, reliability: 0.71, cost: 3.11, weight: 4.08}
      b12:
        count: 1..9
        parts:
          - {name: p1, reliability: 0.76, cost: 3.69, weight: 2.07}
          - {name: p2, reliability: 0.76, cost: 1.73, weight: 2.2}
objectives: [max reliability]
constraints: [cost <= 40.0, weight <= 44.0]
