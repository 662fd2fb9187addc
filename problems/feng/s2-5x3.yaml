# Figures from Feng, Chen, Che and Chu (2025), INFORMS Journal on Computing,
# doi 10.1287/ijoc.2024.0842, under the MIT licence. Published optimum: reliability 0.972995.
format: 1
name: Feng et al. (2025), system 2, instance ns5_nh3_m2_seed2
resources: [cost, weight]
blocks:
  net:
    kind: network
    paths: [[b1, b2], [b2, b5], [b3, b4], [b4, b5]]
    blocks:
      b1:
        count: 1..3
        parts:
          - {name: p1, reliability: 0.72, cost: 3.25, weight: 3.56}
          - {name: p2, reliability: 0.77, cost: 4.24, weight: 4.33}
          - {name: p3, reliability: 0.71, cost: 3.72, weight: 3.12}
      b2:
        count: 1..5
        parts:
          - {name: p1, reliability: 0.61, cost: 1.41, weight: 1.66}
          - {name: p2, reliability: 0.67, cost: 2.5, weight: 2.6}
          - {name: p3, reliability: 0.68, cost: 2.92, weight: 3.24}
      b3:
        count: 1..4
        parts:
          - {name: p1, reliability: 0.64, cost: 2.18, weight: 2.53}
          - {name: p2, reliability: 0.65, cost: 2.92, weight: 2.95}
          - {name: p3, reliability: 0.75, cost: 4.27, weight: 3.83}
      b4:
        count: 1..4
        parts:
          - {name: p1, reliability: 0.68, cost: 3.19, weight: 2.38}
          - {name: p2, reliability: 0.63, cost: 2.4, weight: 2.62}
          - {name: p3, reliability: 0.75, cost: 3.75, weight: 3.94}
      b5:
        count: 1..4
        parts:
          - {name: p1, reliability: 0.66, cost: 2.39, weight: 2.57}
          - {name: p2, reliability: 0.64, cost: 2.23, weight: 2.21}
          - {name: p3, reliability: 0.66, cost: 2.63, weight: 2.5}
objectives: [max reliability]
constraints: [cost <= 19.0, weight <= 20.0]
