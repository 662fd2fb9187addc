# Figures from Feng, Chen, Che and Chu (2025), INFORMS Journal on Computing,
# doi 10.1287/ijoc.2024.0842, under the MIT licence. Published optimum: reliability 0.947554.
format: 1
name: Feng et al. (2025), system 9, instance ns10_nh4_m2_seed2
resources: [cost, weight]
blocks:
  net:
    kind: network
    paths: [[b3, b4, b7, b10], [b3, b4, b8, b10], [b3, b4, b9, b10], [b5, b6, b7, b10], [b5, b6, b8, b10], [b5, b6, b9, b10], [b1, b2, b4, b7, b10], [b1, b2, b4, b8, b10], [b1, b2, b4, b9, b10]]
    blocks:
      b1:
        count: 1..10
        parts:
          - {name: p1, reliability: 0.67, cost: 4.08, weight: 2.54}
          - {name: p2, reliability: 0.63, cost: 2.76, weight: 2.91}
          - {name: p3, reliability: 0.63, cost: 2.83, weight: 4.7}
          - {name: p4, reliability: 0.78, cost: 3.91, weight: 3.8}
      b2:
        count: 1..10
        parts:
          - {name: p1, reliability: 0.75, cost: 4.18, weight: 4.14}
          - {name: p2, reliability: 0.76, cost: 2.36, weight: 2.49}
          - {name: p3, reliability: 0.65, cost: 2.38, weight: 4.19}
          - {name: p4, reliability: 0.6, cost: 2.41, weight: 3.18}
      b3:
        count: 1..10
        parts:
          - {name: p1, reliability: 0.71, cost: 2.09, weight: 4.45}
          - {name: p2, reliability: 0.61, cost: 3.59, weight: 2.55}
          - {name: p3, reliability: 0.74, cost: 3.99, weight: 3.0}
          - {name: p4, reliability: 0.75, cost: 2.1, weight: 4.87}
      b4:
        count: 1..10
        parts:
          - {name: p1, reliability: 0.75, cost: 2.66, weight: 4.58}
          - {name: p2, reliability: 0.75, cost: 3.54, weight: 2.44}
          - {name: p3, reliability: 0.62, cost: 4.1, weight: 2.09}
          - {name: p4, reliability: 0.75, cost: 2.85, weight: 3.54}
      b5:
        count: 1..10
        parts:
          - {name: p1, reliability: 0.79, cost: 4.86, weight: 4.73}
          - {name: p2, reliability: 0.61, cost: 2.73, weight: 2.55}
          - {name: p3, reliability: 0.66, cost: 3.64, weight: 3.13}
          - {name: p4, reliability: 0.76, cost: 3.0, weight: 4.87}
      b6:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.8, cost: 3.72, weight: 3.22}
          - {name: p2, reliability: 0.73, cost: 3.54, weight: 2.57}
          - {name: p3, reliability: 0.75, cost: 4.07, weight: 2.45}
          - {name: p4, reliability: 0.77, cost: 4.86, weight: 2.09}
      b7:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.67, cost: 3.42, weight: 3.68}
          - {name: p2, reliability: 0.62, cost: 3.57, weight: 4.34}
          - {name: p3, reliability: 0.63, cost: 3.16, weight: 2.03}
          - {name: p4, reliability: 0.65, cost: 4.6, weight: 3.87}
      b8:
        count: 1..11
        parts:
          - {name: p1, reliability: 0.65, cost: 2.12, weight: 4.4}
          - {name: p2, reliability: 0.77, cost: 4.51, weight: 2.72}
          - {name: p3, reliability: 0.6, cost: 3.31, weight: 2.97}
          - {name: p4, reliability: 0.63, cost: 4.55, weight: 2.48}
      b9:
        count: 1..9
        parts:
          - {name: p1, reliability: 0.77, cost: 4.21, weight: 4.46}
          - {name: p2, reliability: 0.6, cost: 2.45, weight: 2.98}
          - {name: p3, reliability: 0.73, cost: 3.91, weight: 3.83}
          - {name: p4, reliability: 0.66, cost: 2.59, weight: 4.67}
      b10:
        count: 1..8
        parts:
          - {name: p1, reliability: 0.64, cost: 2.27, weight: 4.89}
          - {name: p2, reliability: 0.66, cost: 4.6, weight: 3.4}
          - {name: p3, reliability: 0.77, cost: 4.52, weight: 3.39}
          - {name: p4, reliability: 0.73, cost: 3.13, weight: 4.48}
objectives: [max reliability]
constraints: [cost <= 51.0, weight <= 50.0]
