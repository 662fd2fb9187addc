# The standard benchmark of redundancy allocation. Figures from Fyffe, Hines and Lee (1968); the
# weight limits from 159 to 191 that papers use come from Nakagawa and Miyazaki.
# The published optimum at a weight of 191 is a reliability of 0.986811.
#
#   optarch solve fyffe.yaml --constraint "weight <= 159"     published: 0.954565
#   optarch front fyffe.yaml --objective "max reliability" --objective "min cost"
#
# A block with no `kind` is a pool. By default it holds 1 to 8 units, may mix its parts, and is up
# while one unit works. `count`, `mix` and `need` change that.
format: 1
name: Fyffe, Hines and Lee (1968)
resources: [cost, weight]
blocks:
  S1:
    parts:
      - {name: S1_1, reliability: 0.90, cost: 1, weight: 3}
      - {name: S1_2, reliability: 0.93, cost: 1, weight: 4}
      - {name: S1_3, reliability: 0.91, cost: 2, weight: 2}
      - {name: S1_4, reliability: 0.95, cost: 2, weight: 5}
  S2:
    parts:
      - {name: S2_1, reliability: 0.95, cost: 2, weight: 8}
      - {name: S2_2, reliability: 0.94, cost: 1, weight: 10}
      - {name: S2_3, reliability: 0.93, cost: 1, weight: 9}
  S3:
    parts:
      - {name: S3_1, reliability: 0.85, cost: 2, weight: 7}
      - {name: S3_2, reliability: 0.90, cost: 3, weight: 5}
      - {name: S3_3, reliability: 0.87, cost: 1, weight: 6}
      - {name: S3_4, reliability: 0.92, cost: 4, weight: 4}
  S4:
    parts:
      - {name: S4_1, reliability: 0.83, cost: 3, weight: 5}
      - {name: S4_2, reliability: 0.87, cost: 4, weight: 6}
      - {name: S4_3, reliability: 0.85, cost: 5, weight: 4}
  S5:
    parts:
      - {name: S5_1, reliability: 0.94, cost: 2, weight: 4}
      - {name: S5_2, reliability: 0.93, cost: 2, weight: 3}
      - {name: S5_3, reliability: 0.95, cost: 3, weight: 5}
  S6:
    parts:
      - {name: S6_1, reliability: 0.99, cost: 3, weight: 5}
      - {name: S6_2, reliability: 0.98, cost: 3, weight: 4}
      - {name: S6_3, reliability: 0.97, cost: 2, weight: 5}
      - {name: S6_4, reliability: 0.96, cost: 2, weight: 4}
  S7:
    parts:
      - {name: S7_1, reliability: 0.91, cost: 4, weight: 7}
      - {name: S7_2, reliability: 0.92, cost: 4, weight: 8}
      - {name: S7_3, reliability: 0.94, cost: 5, weight: 9}
  S8:
    parts:
      - {name: S8_1, reliability: 0.81, cost: 3, weight: 4}
      - {name: S8_2, reliability: 0.90, cost: 5, weight: 7}
      - {name: S8_3, reliability: 0.91, cost: 6, weight: 6}
  S9:
    parts:
      - {name: S9_1, reliability: 0.97, cost: 2, weight: 8}
      - {name: S9_2, reliability: 0.99, cost: 3, weight: 9}
      - {name: S9_3, reliability: 0.96, cost: 4, weight: 7}
      - {name: S9_4, reliability: 0.91, cost: 3, weight: 8}
  S10:
    parts:
      - {name: S10_1, reliability: 0.83, cost: 4, weight: 6}
      - {name: S10_2, reliability: 0.85, cost: 4, weight: 5}
      - {name: S10_3, reliability: 0.90, cost: 5, weight: 6}
  S11:
    parts:
      - {name: S11_1, reliability: 0.94, cost: 3, weight: 5}
      - {name: S11_2, reliability: 0.95, cost: 4, weight: 6}
      - {name: S11_3, reliability: 0.96, cost: 5, weight: 6}
  S12:
    parts:
      - {name: S12_1, reliability: 0.79, cost: 2, weight: 4}
      - {name: S12_2, reliability: 0.82, cost: 3, weight: 5}
      - {name: S12_3, reliability: 0.85, cost: 4, weight: 6}
      - {name: S12_4, reliability: 0.90, cost: 5, weight: 7}
  S13:
    parts:
      - {name: S13_1, reliability: 0.98, cost: 2, weight: 5}
      - {name: S13_2, reliability: 0.99, cost: 3, weight: 5}
      - {name: S13_3, reliability: 0.97, cost: 2, weight: 6}
  S14:
    parts:
      - {name: S14_1, reliability: 0.90, cost: 4, weight: 6}
      - {name: S14_2, reliability: 0.92, cost: 4, weight: 7}
      - {name: S14_3, reliability: 0.95, cost: 5, weight: 6}
      - {name: S14_4, reliability: 0.99, cost: 6, weight: 9}
objectives: [max reliability]
constraints: [cost <= 130, weight <= 191]
