# Figures from Feng, Chen, Che and Chu (2025), INFORMS Journal on Computing,
# doi 10.1287/ijoc.2024.0842, under the MIT licence. Published optimum: reliability 0.942198.
format: 1
name: Feng et al. (2025), system 12, instance ns12_nh4_m2_seed1
resources: [cost, weight]
blocks:
  net:
    kind: network
    paths: [[b1, b6, b11], [b1, b6, b10, b12], [b2, b3, b9, b12], [b1, b4, b5, b9, b12], [b2, b3, b7, b8, b11], [b2, b3, b9, b10, b11], [b1, b4, b5, b7, b8, b11], [b1, b4, b5, b9, b10, b11], [b1, b6, b7, b8, b9, b12], [b2, b3, b4, b5, b6, b11], [b2, b3, b7, b8, b10, b12], [b1, b4, b5, b7, b8, b10, b12], [b2, b3, b4, b5, b6, b10, b12]]
    blocks:
      b1:
        count: 1..7
        parts:
          - {name: p1, reliability: 0.75, cost: 2.98, weight: 3.5}
          - {name: p2, reliability: 0.65, cost: 3.48, weight: 2.95}
          - {name: p3, reliability: 0.69, cost: 2.35, weight: 2.65}
          - {name: p4, reliability: 0.74, cost: 2.52, weight: 4.44}
      b2:
        count: 1..9
        parts:
          - {name: p1, reliability: 0.77, cost: 3.42, weight: 2.73}
          - {name: p2, reliability: 0.65, cost: 2.03, weight: 1.94}
          - {name: p3, reliability: 0.8, cost: 3.67, weight: 1.82}
          - {name: p4, reliability: 0.74, cost: 2.29, weight: 1.88}
      b3:
        count: 1..9
        parts:
          - {name: p1, reliability: 0.79, cost: 3.06, weight: 3.09}
          - {name: p2, reliability: 0.66, cost: 1.68, weight: 3.84}
          - {name: p3, reliability: 0.71, cost: 2.94, weight: 2.78}
          - {name: p4, reliability: 0.76, cost: 3.63, weight: 1.92}
      b4:
        count: 1..10
        parts:
          - {name: p1, reliability: 0.73, cost: 3.06, weight: 1.66}
          - {name: p2, reliability: 0.67, cost: 2.84, weight: 2.35}
          - {name: p3, reliability: 0.79, cost: 1.7, weight: 3.43}
          - {name: p4, reliability: 0.8, cost: 3.7, weight: 4.4}
      b5:
        count: 1..7
        parts:
          - {name: p1, reliability: 0.68, cost: 3.19, weight: 1.78}
          - {name: p2, reliability: 0.62, cost: 3.06, weight: 4.35}
          - {name: p3, reliability: 0.79, cost: 2.67, weight: 4.21}
          - {name: p4, reliability: 0.74, cost: 4.26, weight: 2.09}
      b6:
        count: 1..11
        parts:
          - {name: p1, reliability: 0.62, cost: 1.72, weight: 1.56}
          - {name: p2, reliability: 0.8, cost: 3.92, weight: 4.32}
          - {name: p3, reliability: 0.74, cost: 3.0, weight: 1.67}
          - {name: p4, reliability: 0.77, cost: 3.89, weight: 3.03}
      b7:
        count: 1..10
        parts:
          - {name: p1, reliability: 0.65, cost: 4.26, weight: 1.45}
          - {name: p2, reliability: 0.71, cost: 1.86, weight: 3.05}
          - {name: p3, reliability: 0.75, cost: 4.4, weight: 4.06}
          - {name: p4, reliability: 0.67, cost: 2.76, weight: 4.44}
      b8:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.69, cost: 3.95, weight: 2.34}
          - {name: p2, reliability: 0.8, cost: 4.13, weight: 2.17}
          - {name: p3, reliability: 0.73, cost: 1.71, weight: 2.73}
          - {name: p4, reliability: 0.77, cost: 3.49, weight: 3.18}
      b9:
        count: 1..9
        parts:
          - {name: p1, reliability: 0.65, cost: 2.64, weight: 3.15}
          - {name: p2, reliability: 0.72, cost: 2.02, weight: 1.97}
          - {name: p3, reliability: 0.65, cost: 3.33, weight: 2.81}
          - {name: p4, reliability: 0.62, cost: 2.34, weight: 4.35}
      b10:
        count: 1..6
        parts:
          - {name: p1, reliability: 0.63, cost: 2.94, weight: 3.38}
          - {name: p2, reliability: 0.62, cost: 3.63, weight: 4.13}
          - {name: p3, reliability: 0.7, cost: 3.5, weight: 1.77}
          - {name: p4, reliability: 0.72, cost: 4.31, weight: 1.46}
      b11:
        count: 1..7
        parts:
          - {name: p1, reliability: 0.7, cost: 2.57, weight: 2.43}
          - {name: p2, reliability: 0.72, cost: 4.08, weight: 3.44}
          - {name: p3, reliability: 0.68, cost: 3.03, weight: 1.97}
          - {name: p4, reliability: 0.64, cost: 2.5, weight: 2.56}
      b12:
        count: 1..11
        parts:
          - {name: p1, reliability: 0.7, cost: 3.46, weight: 1.58}
          - {name: p2, reliability: 0.72, cost: 2.7, weight: 3.14}
          - {name: p3, reliability: 0.62, cost: 1.49, weight: 3.46}
          - {name: p4, reliability: 0.71, cost: 2.65, weight: 1.57}
objectives: [max reliability]
constraints: [cost <= 42.0, weight <= 38.0]
