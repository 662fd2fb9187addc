# A benchmark with three objectives and no constraint, whose published front has 6,112 designs.
# Figures from Taboada and Coit, as used by Cao, Murat and Chinnam (2013), from the table by
# J. F. A. Madeira (CC BY 4.0).
#
#   optarch front taboada-coit.yaml --out front.png --out front.csv
format: 1
name: Taboada and Coit
resources: [cost, weight]
blocks:
  S1:
    count: 1..7
    parts:
      - {name: S1_1, reliability: 0.94, cost: 9, weight: 9}
      - {name: S1_2, reliability: 0.91, cost: 6, weight: 6}
      - {name: S1_3, reliability: 0.89, cost: 6, weight: 4}
      - {name: S1_4, reliability: 0.75, cost: 3, weight: 7}
      - {name: S1_5, reliability: 0.72, cost: 2, weight: 8}
  S2:
    count: 1..7
    parts:
      - {name: S2_1, reliability: 0.97, cost: 12, weight: 5}
      - {name: S2_2, reliability: 0.86, cost: 3, weight: 7}
      - {name: S2_3, reliability: 0.70, cost: 2, weight: 3}
      - {name: S2_4, reliability: 0.66, cost: 2, weight: 4}
  S3:
    count: 1..7
    parts:
      - {name: S3_1, reliability: 0.96, cost: 10, weight: 6}
      - {name: S3_2, reliability: 0.89, cost: 6, weight: 8}
      - {name: S3_3, reliability: 0.72, cost: 4, weight: 2}
      - {name: S3_4, reliability: 0.71, cost: 3, weight: 4}
      - {name: S3_5, reliability: 0.67, cost: 2, weight: 4}
objectives: [max reliability, min cost, min weight]
